import type { Transaction } from "../../runtime.ts";

/**
 * Expires the campaign's offers that no shopper has saved. `expiresAt` is left unchanged: the publisher can read it,
 * and a change would reveal which offers had been saved.
 */
export async function withdrawUnsavedOffers(tx: Transaction, campaignId: string, now: Date): Promise<void> {
  await tx.$executeRaw`
    WITH withdrawn AS (
      UPDATE "Offer" SET state = 'EXPIRED' WHERE id IN (
        SELECT id FROM "Offer" WHERE "campaignId" = ${campaignId} AND state IN ('ISSUED', 'VIEWED')
        ORDER BY id FOR NO KEY UPDATE
      )
      RETURNING id, "expiresAt", "storeId"
    )
    INSERT INTO "OfferStep" ("offerId", state, at, "storeId")
    SELECT id, 'EXPIRED', least("expiresAt", ${now}), "storeId" FROM withdrawn`;
}

/**
 * Sets `expiresAt` to now on all the campaign's offers that have time left, whether or not they were saved or used. So
 * voiding a sale cannot bring an offer back, and the publisher cannot tell the offers apart.
 */
export async function recallOffers(tx: Transaction, campaignId: string, reason: string, now: Date): Promise<void> {
  await tx.$executeRaw`
    UPDATE "Offer" SET "expiresAt" = ${now}, "recallReason" = ${reason} WHERE id IN (
      SELECT id FROM "Offer" WHERE "campaignId" = ${campaignId} AND "expiresAt" > ${now} ORDER BY id FOR NO KEY UPDATE)`;
}
