import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import { HISTORY_DAYS, type Purchase } from "../../../../domain/campaigns/shopper-conditions.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Transaction } from "../../runtime.ts";

export type StoredPurchase = Purchase & { storeId: string | null };

/**
 * What a shopper has bought and not returned in the last `HISTORY_DAYS` days, latest first. The retailer gets all
 * purchases, and a partner only those of its own brands.
 */
export function purchasesOf(
  db: Transaction,
  shopperId: string,
  organizationId: string,
  now: Date,
): Promise<StoredPurchase[]> {
  return db.$queryRaw<StoredPurchase[]>`
    SELECT coalesce(gtin, ${NO_GTIN}) AS gtin, "brandHandle", "categoryHandle", "storeId",
      -- Whole calendar days, in the time zone of the store.
      (${now}::timestamptz AT TIME ZONE coalesce("timeZone", 'UTC'))::date
        - (at AT TIME ZONE coalesce("timeZone", 'UTC'))::date AS "daysAgo"
    FROM "CataloguedPurchase" AS purchase LEFT JOIN "Store" AS store ON store.id = "storeId"
    WHERE "shopperId" = ${shopperId} AND at > ${after(now, -HISTORY_DAYS * DAY)} AND quantity > 0
      AND (${organizationId === RETAILER} OR "ownerId" = ${organizationId})
    ORDER BY at DESC, gtin`;
}
