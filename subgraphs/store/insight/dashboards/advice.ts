import { parsePeriod } from "../../../../domain/insight/period.ts";
import type { AdviceBreakdown, AdviceFigures, InsightFilter } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { ERASED_SHOPPER_ID } from "../../../../platform/own-data/erased.ts";
import type { Runtime } from "../../runtime.ts";
import { storesIn } from "./scope.ts";

export type AdviceRow = Omit<AdviceFigures, "store" | "product" | "staffMember"> & { by: AdviceBreakdown; key: string };

/**
 * Figures about advice requests. There are far fewer requests than offers, so this reads them directly instead of from
 * tallies. The figures therefore go back only as far as visits are kept.
 */
export async function adviceFigures(
  runtime: Runtime,
  caller: Caller,
  filter: InsightFilter,
  by: AdviceBreakdown,
): Promise<AdviceRow[]> {
  const { from, to } = parsePeriod(filter);
  const storeIds = (await storesIn(runtime, caller, filter)).map(({ id }) => id);
  return runtime.db.$queryRaw<AdviceRow[]>`
    SELECT ${by}::text AS by, key, count(*)::int AS requests,
      count(*) FILTER (WHERE state = 'COMPLETED')::int AS completed,
      avg(extract(epoch FROM "acceptedAt" - "askedAt"))::float8 AS "secondsToAccept",
      avg(extract(epoch FROM "arrivedAt" - "askedAt"))::float8 AS "secondsToArrive",
      avg(rating)::float8 AS rating,
      -- Completed requests whose shopper bought the product within a day. Erased shoppers share one id, so skip them.
      count(*) FILTER (WHERE state = 'COMPLETED' AND EXISTS (
        SELECT FROM "Purchase"
        WHERE "shopperId" = request."shopperId" AND "shopperId" <> ${ERASED_SHOPPER_ID} AND gtin = request.gtin AND quantity > 0
          AND at BETWEEN "askedAt" AND "askedAt" + interval '1 day'
      ))::int AS "boughtAfter"
    FROM "Store" AS store JOIN "AdviceRequest" AS request ON "storeId" = store.id
        -- The period is in the time zone of each store.
        AND "askedAt" >= ${from}::timestamp AT TIME ZONE "timeZone"
        AND "askedAt" < (${to}::date + 1)::timestamp AT TIME ZONE "timeZone",
      -- The key to group by. A request counts for a staff member only if they accepted it.
      LATERAL (
        SELECT CASE ${by}::text
          WHEN 'STORE' THEN store.id
          WHEN 'PRODUCT' THEN gtin
          WHEN 'STAFF' THEN CASE WHEN "acceptedAt" IS NOT NULL THEN "adviserId" END
        END AS key
      ) AS keyed
    WHERE store.id = ANY(${storeIds}::text[]) AND key IS NOT NULL
    GROUP BY key ORDER BY requests DESC, key LIMIT 200`;
}
