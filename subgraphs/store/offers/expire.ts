import type { Runtime, Transaction } from "../runtime.ts";

const SWEEP_SIZE = 5000;

/** Offers that the shopper did not accept end with the visit. */
export async function expireUnacceptedOffers(tx: Transaction, visitId: string, endedAt: Date): Promise<void> {
  await tx.$executeRaw`
    WITH expired AS (
      UPDATE "Offer" SET state = 'EXPIRED' WHERE "visitId" = ${visitId} AND state IN ('ISSUED', 'VIEWED')
      RETURNING id, "expiresAt", "storeId"
    )
    INSERT INTO "OfferStep" ("offerId", state, at, "storeId")
    SELECT id, 'EXPIRED', least("expiresAt", ${endedAt}), "storeId" FROM expired`;
}

/** Passes over an offer that a till is busy with, and comes back to it in the next sweep. */
export async function expireDueOffers({ db, clock }: Runtime): Promise<void> {
  await db.$executeRaw`
    WITH due AS (
      SELECT id FROM "Offer" WHERE state IN ('ISSUED', 'VIEWED', 'ACCEPTED') AND "expiresAt" <= ${clock()}
      LIMIT ${SWEEP_SIZE} FOR NO KEY UPDATE SKIP LOCKED
    ), expired AS (
      UPDATE "Offer" SET state = 'EXPIRED' WHERE id IN (SELECT id FROM due) RETURNING id, "expiresAt", "storeId"
    )
    INSERT INTO "OfferStep" ("offerId", state, at, "storeId") SELECT id, 'EXPIRED', "expiresAt", "storeId" FROM expired`;
}
