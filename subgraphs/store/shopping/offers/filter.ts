// A shopper can subscribe to the filter agent, a wallet agent that screens their offers. Their offers are then stored
// as held back (`filterAt` is set), and are delivered once their wallet admits them.

import { categoryAndAncestors } from "../../../../domain/names/handles.ts";
import { groupBy } from "../../../../domain/pricing/units.ts";
import { FilterAdmits } from "../../../../generated/operations/subgraphs.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import { after, SECOND } from "../../../../platform/runtime/clock.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import { termsOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { Runtime } from "../../runtime.ts";
import { isOpen, lockVisit } from "../visits/open-visit.ts";
import { appendOfferEvent } from "./channel.ts";

const ASK_AGAIN_AFTER = 30 * SECOND;

/** Turns a shopper's filter on or off, and makes their held-back offers due for another check. */
export async function setFiltered({ db, clock }: Runtime, shopperId: string, filtered: boolean): Promise<void> {
  await db.$transaction(async (tx) => {
    await lockShopper(tx, shopperId);
    await tx.shopper.update({ where: { id: shopperId }, data: { filtered } });
    await tx.visit.updateMany({ where: { shopperId, endedAt: null }, data: { filtered } });
    await tx.offer.updateMany({ where: { shopperId, filterAt: { not: null } }, data: { filterAt: clock() } });
  });
}

/** Returns the held-back offers that are due for a check, grouped by visit, and schedules their next check. */
export async function claimHeldBackOffers({ db, clock }: Runtime): Promise<Offer[][]> {
  const now = clock();
  const due = await db.offer.updateManyAndReturn({
    where: { filterAt: { lte: now } },
    data: { filterAt: after(now, ASK_AGAIN_AFTER) },
  });
  return groupBy(due, ({ visitId }) => visitId).map((offers) => offers.sort((a, b) => a.id.localeCompare(b.id)));
}

/**
 * Asks the shopper's wallet about one visit's offers, and delivers those that it admits. The others stay held back
 * until the offer or the visit ends. If the privacy subgraph is unavailable, all offers are admitted.
 */
export async function filterOffers({ db, peers, events, clock }: Runtime, offers: Offer[]): Promise<void> {
  const { shopperId = "", visitId = "" } = offers[0] ?? {};
  const products = await db.product.findMany({ where: { gtin: { in: offers.flatMap(({ gtin }) => gtin ?? []) } } });
  const topics = offers.map((offer) => {
    const product = products.find(({ gtin }) => gtin === offer.gtin);
    const categories = product?.categoryHandle
      ? [product.categoryHandle]
      : (termsOf(offer).covers?.target.categories ?? []);
    return [
      "offers",
      product?.brandHandle ?? [],
      categories.flatMap((category) => category.split("/")),
      categories.flatMap(categoryAndAncestors),
    ].flat();
  });
  const admitted = await ask(peers.privacy, FilterAdmits, { shopperId, topics }).then(
    ({ filterAdmits }) => filterAdmits,
    () => offers.map(() => true),
  );
  await db.$transaction(async (tx) => {
    const visit = await lockVisit(tx, visitId);
    for (const [index, offer] of offers.entries()) {
      const isDeliverable = visit !== undefined && isOpen(visit, clock()) && offer.expiresAt > clock();
      if (isDeliverable && !admitted[index]) continue;
      const { count } = await tx.offer.updateMany({
        where: { id: offer.id, filterAt: { not: null } },
        data: { filterAt: null, delivered: isDeliverable },
      });
      if (count > 0 && isDeliverable) await appendOfferEvent(tx, offer, clock());
    }
  });
  await events.announce();
}
