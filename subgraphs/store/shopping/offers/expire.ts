import type { Offer, Prisma } from "../../../../generated/prisma/store/client.ts";
import { ERASED_SHOPPER_ID } from "../../../../platform/own-data/erased.ts";
import { setReservations } from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";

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

/**
 * Expires a shopper's saved offers, except those that a till holds, and frees the budget that they had reserved.
 * `expiresAt` is left unchanged, because the publisher can read it.
 */
export async function endSavedOffers(tx: Transaction, shopperId: string, now: Date): Promise<void> {
  const offers = await tx.$queryRaw<Offer[]>`
    WITH ended AS (
      UPDATE "Offer" SET state = 'EXPIRED' WHERE id IN (
        SELECT id FROM "Offer"
        WHERE "shopperId" = ${shopperId} AND state = 'ACCEPTED' AND coalesce("heldUntil" <= ${now}, true)
        ORDER BY id FOR NO KEY UPDATE
      )
      RETURNING *
    ), new_steps AS (
      INSERT INTO "OfferStep" ("offerId", state, at, "storeId")
      SELECT id, 'EXPIRED', least("expiresAt", ${now}), "storeId" FROM ended
    )
    -- Only these have budget to free.
    SELECT * FROM ended WHERE "heldCount" > 0`;
  await setReservations(
    tx,
    offers.map((offer) => ({ offer, minor: 0, count: 0 })),
  );
}

/**
 * Expires the saved offers that erased shoppers still have: those that a till held during the erasure, and those that a
 * void has given back since.
 */
export async function endErasedOffers({ db, clock }: Runtime): Promise<void> {
  if (await db.offer.findFirst({ where: { shopperId: ERASED_SHOPPER_ID, state: "ACCEPTED" }, select: { id: true } }))
    await db.$transaction((tx) => endSavedOffers(tx, ERASED_SHOPPER_ID, clock()));
}

/**
 * Expires the offers whose time is up, and frees the budget that they had reserved. An offer that a till holds or has
 * locked is skipped until a later run.
 */
export async function expireDueOffers({ db, clock }: Runtime): Promise<void> {
  const now = clock();
  const due = {
    state: { in: ["ISSUED", "VIEWED", "ACCEPTED"] },
    expiresAt: { lte: now },
  } satisfies Prisma.OfferWhereInput;
  if (!(await db.offer.findFirst({ where: due, select: { id: true } }))) return;
  await db.$transaction(async (tx) => {
    const offers = await tx.$queryRaw<Offer[]>`
      WITH due AS (
        SELECT id FROM "Offer"
        WHERE state IN ('ISSUED', 'VIEWED', 'ACCEPTED') AND "expiresAt" <= ${now}
          AND coalesce("heldUntil", "expiresAt") <= ${now}
        LIMIT ${SWEEP_SIZE} FOR NO KEY UPDATE SKIP LOCKED
      ), expired AS (
        UPDATE "Offer" SET state = 'EXPIRED' WHERE id IN (SELECT id FROM due) RETURNING *
      ), new_steps AS (
        INSERT INTO "OfferStep" ("offerId", state, at, "storeId")
        SELECT id, 'EXPIRED', "expiresAt", "storeId" FROM expired
      )
      -- Only these have budget to free.
      SELECT * FROM expired WHERE "heldCount" > 0`;
    await setReservations(
      tx,
      offers.map((offer) => ({ offer, minor: 0, count: 0 })),
    );
  });
}
