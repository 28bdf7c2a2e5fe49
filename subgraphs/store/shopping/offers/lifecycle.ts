import type { Offer, OfferState, Prisma } from "../../../../generated/prisma/store/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Transaction } from "../../runtime.ts";

/** The states that may follow each state. */
const NEXT: Record<OfferState, readonly OfferState[]> = {
  ISSUED: ["VIEWED", "EXPIRED"],
  VIEWED: ["ACCEPTED", "EXPIRED"],
  ACCEPTED: ["REDEEMED", "EXPIRED"],
  REDEEMED: [],
  // A till that was offline may report that it took the offer while that was still good.
  EXPIRED: ["REDEEMED"],
};

/** An offer has expired from the moment that its time is up and no till holds it, also before the sweep has written that down. */
export function stateAt(offer: Offer, now: Date): OfferState {
  const isHeld = offer.heldUntil !== null && offer.heldUntil > now;
  return offer.expiresAt <= now && !isHeld && NEXT[offer.state].includes("EXPIRED") ? "EXPIRED" : offer.state;
}

export function howItEnded({ recallReason }: Offer): string {
  return recallReason ? `was withdrawn: ${recallReason.replace(/\.$/, "")}` : "has expired";
}

/** Refuses an offer whose life is over, saying how it ended. */
export function requireAlive(offer: Offer, now: Date, ...field: (string | number)[]): void {
  const state = stateAt(offer, now);
  if (state === "REDEEMED") throw new Refusal("OFFER_ALREADY_REDEEMED", `"${offer.title}" has been used.`, ...field);
  if (state === "EXPIRED") throw new Refusal("OFFER_EXPIRED", `"${offer.title}" ${howItEnded(offer)}.`, ...field);
}

/** Moves a locked offer one step on, and notes when and where. */
export async function advance(
  tx: Transaction,
  offer: Offer,
  step: { state: OfferState; at: Date; storeId: string },
  changes: Prisma.OfferUpdateInput = {},
): Promise<Offer> {
  if (!NEXT[offer.state].includes(step.state))
    throw new Error(`An offer cannot go from ${offer.state} to ${step.state}.`);
  await tx.offerStep.create({ data: { offerId: offer.id, ...step } });
  return tx.offer.update({ where: { id: offer.id }, data: { state: step.state, ...changes } });
}
