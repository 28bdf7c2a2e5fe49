import type { Transaction } from "../../runtime.ts";

/** Their `expiresAt` stays: the publisher reads it, and would see which offers had been saved. */
export async function withdrawUnsavedOffers(tx: Transaction, campaignId: string, now: Date): Promise<void> {
  await tx.$executeRaw`
    WITH withdrawn AS (
      UPDATE "Offer" SET state = 'EXPIRED' WHERE id IN (
        SELECT id FROM "Offer" WHERE "campaignId" = ${campaignId} AND state IN ('ISSUED', 'VIEWED') ORDER BY id FOR NO KEY UPDATE)
      RETURNING id, "expiresAt", "storeId"
    )
    INSERT INTO "OfferStep" ("offerId", state, at, "storeId")
    SELECT id, 'EXPIRED', least("expiresAt", ${now}), "storeId" FROM withdrawn`;
}

/** Ends the time of all alike, saved or not, used or not. So no void brings one back, and the publisher learns nothing. */
export async function recallOffers(tx: Transaction, campaignId: string, reason: string, now: Date): Promise<void> {
  await tx.$executeRaw`
    UPDATE "Offer" SET "expiresAt" = ${now}, "recallReason" = ${reason} WHERE id IN (
      SELECT id FROM "Offer" WHERE "campaignId" = ${campaignId} AND "expiresAt" > ${now} ORDER BY id FOR NO KEY UPDATE)`;
}
