import type { Offer } from "../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { randomCode } from "../../../platform/crypto/codes.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { isAffordable } from "../partners/spending.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { isOpen, keepVisiting, lockVisit } from "../visits/open-visit.ts";
import { advance, requireAlive, stateAt } from "./lifecycle.ts";

/** 100 random bits. */
const CODE_LENGTH = 20;

export function viewOffer({ db, clock }: Runtime, shopper: Caller, id: string): Promise<Offer> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const { offer, visiting } = await lockOwnOffer(tx, shopper, id, now);
    return visiting ? markViewed(tx, offer, now) : offer;
  });
}

/** Accepting again returns the same code. */
export function acceptOffer({ db, clock, settings }: Runtime, shopper: Caller, id: string): Promise<Offer> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const { offer, visiting } = await lockOwnOffer(tx, shopper, id, now);
    requireAlive(offer, now, "offerId");
    if (offer.state === "ACCEPTED") return offer;
    if (!visiting) throw new Refusal("OFFER_EXPIRED", `"${offer.title}" ended with the visit.`, "offerId");

    if (!(await isAffordable(tx, offer))) {
      throw new Refusal("BUDGET_EXHAUSTED", `Sorry, "${offer.title}" has run out.`, "offerId");
    }

    await keepVisiting(tx, { id: offer.visitId, shopperId: shopper.id }, now, settings);
    const viewed = await markViewed(tx, offer, now);
    return advance(tx, viewed, { state: "ACCEPTED", at: now, storeId: offer.storeId }, randomCode(CODE_LENGTH));
  });
}

async function markViewed(tx: Transaction, offer: Offer, now: Date): Promise<Offer> {
  return stateAt(offer, now) === "ISSUED"
    ? advance(tx, offer, { state: "VIEWED", at: now, storeId: offer.storeId })
    : offer;
}

async function lockOwnOffer(
  tx: Transaction,
  shopper: Caller,
  id: string,
  now: Date,
): Promise<{ offer: Offer; visiting: boolean }> {
  const own = await tx.offer.findFirst({ where: { id, shopperId: shopper.id, delivered: true } });
  const visit = await lockVisit(tx, found(own, "offer", "offerId").visitId);
  const [offer] = await tx.$queryRaw<Offer[]>`SELECT * FROM "Offer" WHERE id = ${id} FOR NO KEY UPDATE`;
  return { offer: found(offer, "offer", "offerId"), visiting: visit !== undefined && isOpen(visit, now) };
}
