import { CHAIN } from "../../../platform/access/caller.ts";
import { HISTORY, type Purchase } from "../../../platform/campaigns/shopper-conditions.ts";
import { after, DAY } from "../../../platform/runtime/clock.ts";
import type { Transaction } from "../runtime.ts";

/** What a shopper has bought and kept, latest first: for the chain all of it, for a partner only its own brands. */
export function purchasesOf(
  db: Transaction,
  shopperId: string,
  organizationId: string,
  now: Date,
): Promise<Purchase[]> {
  return db.$queryRaw<Purchase[]>`
    SELECT gtin, "brandHandle", "categoryHandle",
      (${now}::timestamptz AT TIME ZONE coalesce("timeZone", 'UTC'))::date - (at AT TIME ZONE coalesce("timeZone", 'UTC'))::date AS "daysAgo"
    FROM "Purchase" AS purchase LEFT JOIN "Store" AS store ON store.id = "storeId" JOIN "Product" USING (gtin) LEFT JOIN "Brand" ON handle = "brandHandle"
    WHERE "shopperId" = ${shopperId} AND at > ${after(now, -HISTORY.days * DAY)} AND quantity > 0
      AND (${organizationId === CHAIN} OR "organizationId" = ${organizationId})
    ORDER BY at DESC, gtin LIMIT ${HISTORY.lines}`;
}
