import { eraseRows } from "../../../platform/own-data/rows.ts";
import { cancelOpenPayment } from "../checkout/payments/checkout.ts";
import { NOBODY } from "../customers/shoppers.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { endSavedOffers } from "../shopping/offers/expire.ts";
import { keepPublishersCopies } from "../shopping/offers/words.ts";
import { closeVisit } from "../shopping/visits/end.ts";
import { keysOf, TABLES } from "./tables.ts";

/** Ends what the shopper has under way, and then erases their rows as each table declares. */
export async function eraseShopper(runtime: Runtime, id: string): Promise<void> {
  const { db, events, clock } = runtime;
  const now = clock();
  const where = { shopperId: id };
  const keys = await keysOf(runtime, id);
  const { RateLimit, Event, ...others } = TABLES;
  await db.$transaction(async (tx) => {
    await eraseRows(tx, { RateLimit }, keys);
    await tx.shopper.createMany({ data: { id: NOBODY }, skipDuplicates: true });
    await lockRecords(tx, id);
    const open = await tx.visit.findFirst({ where: { ...where, endedAt: null } });
    if (open) await closeVisit(tx, open.id, "REQUESTED", now);
    await cancelOpenPayment(tx, id);
    await endSavedOffers(tx, id, now);
    await keepPublishersCopies(runtime, tx, id);
    await eraseRows(tx, others, keys);
  });
  // The phone hears that its visit has ended under the topic that it subscribed to.
  await events.announce();
  await events.rewrite(() => eraseRows(db, { Event }, keys));
}

/** In the order in which every transaction takes them. An ended visit counts too, as its pseudonyms can still be answered. */
async function lockRecords(tx: Transaction, id: string): Promise<void> {
  await tx.$executeRaw`SELECT FROM "Shopper" WHERE id = ${id} FOR NO KEY UPDATE`;
  for (const table of ["Visit", "Payment", "Hold", "Receipt"])
    await tx.$executeRawUnsafe(`SELECT FROM "${table}" WHERE "shopperId" = $1 FOR NO KEY UPDATE`, id);
}
