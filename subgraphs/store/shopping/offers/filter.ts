// An offer to a shopper who has the filter agent is stored as held back, and delivered once their wallet lets it through.

import { categoryAndAncestors } from "../../../../domain/names/handles.ts";
import { FilterAdmits } from "../../../../generated/operations/subgraphs.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import { after, SECOND } from "../../../../platform/runtime/clock.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import { termsOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { Runtime } from "../../runtime.ts";
import { isOpen, lockVisit } from "../visits/open-visit.ts";
import { appendOffer } from "./channel.ts";

const ASK_AGAIN_AFTER = 30 * SECOND;

export async function setFiltered({ db, clock }: Runtime, shopperId: string, filtered: boolean): Promise<void> {
  await db.$transaction(async (tx) => {
    await lockShopper(tx, shopperId);
    await tx.shopper.update({ where: { id: shopperId }, data: { filtered } });
    await tx.visit.updateMany({ where: { shopperId, endedAt: null }, data: { filtered } });
    await tx.offer.updateMany({ where: { shopperId, filterAt: { not: null } }, data: { filterAt: clock() } });
  });
}

/** The offers that are due, visit by visit. */
export async function claimHeldBack({ db, clock }: Runtime): Promise<Offer[][]> {
  const now = clock();
  const due = await db.offer.updateManyAndReturn({
    where: { filterAt: { lte: now } },
    data: { filterAt: after(now, ASK_AGAIN_AFTER) },
  });
  return [...new Set(due.map(({ visitId }) => visitId))].map((id) =>
    due.filter(({ visitId }) => visitId === id).sort((a, b) => a.id.localeCompare(b.id)),
  );
}

/** With the privacy subgraph away, everything gets through. */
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
      const isAlive = visit !== undefined && isOpen(visit, clock()) && offer.expiresAt > clock();
      if (isAlive && !admitted[index]) continue;
      const { count } = await tx.offer.updateMany({
        where: { id: offer.id, filterAt: { not: null } },
        data: { filterAt: null, delivered: isAlive },
      });
      if (count > 0 && isAlive) await appendOffer(tx, offer, clock());
    }
  });
  await events.announce();
}
