import { forgetRatesOf } from "../../../platform/database/rate-limit.ts";
import { endSavedOffers } from "../offers/expire.ts";
import { WORDLESS } from "../offers/terms.ts";
import { keepPublishersCopies } from "../offers/words.ts";
import { cancelOpenPayment } from "../payments/checkout.ts";
import type { Runtime } from "../runtime.ts";
import { closeVisit } from "../visits/end.ts";
import { NOBODY } from "./nobody.ts";

export { NOBODY };

/**
 * Visits, offers and receipts stay, as nobody's. The books need them, and if they vanished together a partner would see
 * which of its pseudonyms had been one person.
 */
export async function eraseShopper(runtime: Runtime, id: string): Promise<void> {
  const { db, events, clock } = runtime;
  const now = clock();
  const where = { shopperId: id };
  const data = { shopperId: NOBODY };
  await db.$transaction(async (tx) => {
    await forgetRatesOf(tx, id);
    await tx.shopper.createMany({ data: { id: NOBODY }, skipDuplicates: true });
    await tx.$executeRaw`SELECT FROM "Shopper" WHERE id = ${id} FOR NO KEY UPDATE`;
    const open = await tx.visit.findFirst({ where: { ...where, endedAt: null } });
    if (open) await closeVisit(tx, open.id, "REQUESTED", now);

    await tx.exchange.deleteMany({ where: { visit: where } });
    await tx.storedSubscription.deleteMany({ where: { ownerId: id } });
    // A hold's summary has the titles of the offers that were shown.
    await tx.$executeRaw`
      UPDATE "Hold" SET summary = jsonb_set(summary, '{offers}', '[]')
      WHERE EXISTS (SELECT FROM "Offer" WHERE "shopperId" = ${id} AND strpos(summary::text, code) > 0)`;
    await tx.hold.updateMany({ where, data: { shopperId: null } });
    await cancelOpenPayment(tx, id);
    await tx.$executeRaw`UPDATE "Payment" SET "shopperId" = ${NOBODY}, summary = jsonb_set(summary, '{offers}', '[]') WHERE "shopperId" = ${id}`;
    await endSavedOffers(tx, id, now);
    await keepPublishersCopies(runtime, tx, id);
    await tx.$executeRaw`
      UPDATE "Offer" SET title = ${WORDLESS.title}, reason = NULL, terms = jsonb_set(terms, '{exclusiveGroup}', 'null')
      WHERE "shopperId" = ${id} AND "campaignId" IS NULL AND ("wordsShownUntil" IS NOT NULL OR hops = '{}')`;
    await tx.offer.updateMany({ where, data });
    await tx.adviceRequest.updateMany({ where, data });
    await tx.visit.updateMany({ where, data });
    await tx.receipt.updateMany({ where, data });
    await tx.pastLine.updateMany({ where, data: { ...data, receipt: null } });
    await tx.credit.updateMany({ where, data });
    await tx.shopper.deleteMany({ where: { id } });
  });
  await events.announce();
  await events.rewrite(id, NOBODY);
}
