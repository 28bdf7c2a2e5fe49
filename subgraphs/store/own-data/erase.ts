import { ERASED_SHOPPER_ID } from "../../../platform/own-data/erased.ts";
import { eraseRows } from "../../../platform/own-data/rows.ts";
import { cancelOpenPayment } from "../checkout/payments/checkout.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { endSavedOffers } from "../shopping/offers/expire.ts";
import { keepPublishersCopies } from "../shopping/offers/words.ts";
import { closeVisit } from "../shopping/visits/end.ts";
import { keysOf, TABLES } from "./tables.ts";

/** Ends the shopper's open visit, checkout and saved offers, and then erases their rows as tables.ts declares. */
export async function eraseShopper(runtime: Runtime, id: string): Promise<void> {
  const { db, events, clock } = runtime;
  const now = clock();
  const where = { shopperId: id };
  const keys = await keysOf(runtime, id);
  const { RateLimit, Event, ...otherTables } = TABLES;
  await db.$transaction(async (tx) => {
    // Rate limits come before the shopper in the lock order, so they are erased first.
    await eraseRows(tx, { RateLimit }, keys);
    await tx.shopper.createMany({ data: { id: ERASED_SHOPPER_ID }, skipDuplicates: true });
    await lockRecords(tx, id);
    const openVisit = await tx.visit.findFirst({ where: { ...where, endedAt: null } });
    if (openVisit) await closeVisit(tx, openVisit.id, "REQUESTED", now);
    await cancelOpenPayment(tx, id);
    await endSavedOffers(tx, id, now);
    await keepPublishersCopies(runtime, tx, id);
    await eraseRows(tx, otherTables, keys);
  });
  // Announce before erasing the events: that changes their topics, and the phone must still hear that its visit ended.
  await events.announce();
  await events.rewrite(() => eraseRows(db, { Event }, keys));
}

/**
 * Takes the locks in the order that every transaction uses (see runtime.ts). Ended visits are locked too, because a
 * partner can still answer their pseudonyms with an offer.
 */
async function lockRecords(tx: Transaction, id: string): Promise<void> {
  await tx.$executeRaw`SELECT FROM "Shopper" WHERE id = ${id} FOR NO KEY UPDATE`;
  for (const table of ["Visit", "Payment", "Hold", "Receipt"])
    await tx.$executeRawUnsafe(`SELECT FROM "${table}" WHERE "shopperId" = $1 FOR NO KEY UPDATE`, id);
}
