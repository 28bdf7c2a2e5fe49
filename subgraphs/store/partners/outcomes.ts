import type { OfferState } from "../../../generated/prisma/store/client.ts";
import type { OfferCounts } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";

export interface OfferOutcome {
  day: string;
  storeId: string;
  counts: OfferCounts;
}

type Tally = Partial<Record<OfferState, number>>;

const MAX_DAYS = 366;

const accountOf = (caller: Caller): string => caller.hops.at(-1)?.account ?? "";

function countsOf({ ISSUED = 0, VIEWED = 0, ACCEPTED = 0, REDEEMED = 0, EXPIRED = 0 }: Tally): OfferCounts {
  return { issued: ISSUED, viewed: VIEWED, accepted: ACCEPTED, redeemed: REDEEMED, expired: EXPIRED };
}

/** Only days that are over, and never a time: two offers redeemed in the same second would be one person's. */
export async function offerOutcomes({ db, clock }: Runtime, caller: Caller, days: number): Promise<OfferOutcome[]> {
  if (days < 1 || days > MAX_DAYS) throw new Refusal("INVALID_INPUT", `days must be from 1 to ${MAX_DAYS}.`);
  const rows = await db.$queryRaw<{ day: string; storeId: string; tally: Tally }[]>`
    SELECT day::text, "storeId", json_object_agg(state, steps) AS tally FROM (
      SELECT day, step."storeId", step.state, count(*) AS steps
      FROM "Offer" AS offer JOIN "OfferStep" AS step ON "offerId" = offer.id JOIN "Store" AS store ON store.id = step."storeId",
        LATERAL (SELECT (at AT TIME ZONE "timeZone")::date AS day, (${clock()}::timestamptz AT TIME ZONE "timeZone")::date AS today) AS local
      WHERE accounts @> ARRAY[${accountOf(caller)}]::text[] AND day < today AND day >= today - ${days}::int
      GROUP BY 1, 2, 3
    ) AS counted
    GROUP BY day, "storeId" ORDER BY day DESC, "storeId"`;
  return rows.map(({ tally, ...place }) => ({ ...place, counts: countsOf(tally) }));
}

/** Only `issued` is live. A visit's offers expire together, so live counts of the other steps would tie pseudonyms to one person. */
export async function offerTotals({ db, clock }: Runtime, caller: Caller): Promise<OfferCounts> {
  const rows = await db.$queryRaw<{ state: OfferState; steps: number }[]>`
    SELECT step.state, count(*)::int AS steps
    FROM "Offer" AS offer JOIN "OfferStep" AS step ON "offerId" = offer.id JOIN "Store" AS store ON store.id = step."storeId"
    WHERE accounts @> ARRAY[${accountOf(caller)}]::text[]
      AND (step.state = 'ISSUED' OR (at AT TIME ZONE "timeZone")::date < (${clock()}::timestamptz AT TIME ZONE "timeZone")::date)
    GROUP BY step.state`;
  return countsOf(Object.fromEntries(rows.map(({ state, steps }) => [state, steps])));
}
