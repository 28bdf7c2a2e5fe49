import type { Offer, OfferState, Prisma } from "../../../../generated/prisma/store/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Transaction } from "../../runtime.ts";

/** The states that may follow each state. */
const NEXT_STATES: Record<OfferState, readonly OfferState[]> = {
  ISSUED: ["VIEWED", "EXPIRED"],
  VIEWED: ["ACCEPTED", "EXPIRED"],
  ACCEPTED: ["REDEEMED", "EXPIRED"],
  REDEEMED: [],
  // A till that was offline may report that it redeemed the offer while the offer was still valid.
  EXPIRED: ["REDEEMED"],
};

/**
 * An offer counts as expired as soon as its time is up and no till holds it, even before the expiry job has stored that
 * state.
 */
export function stateAt(offer: Offer, now: Date): OfferState {
  const isHeld = offer.heldUntil !== null && offer.heldUntil > now;
  return offer.expiresAt <= now && !isHeld && NEXT_STATES[offer.state].includes("EXPIRED") ? "EXPIRED" : offer.state;
}

/** The end of a sentence that begins with the offer's title. */
export function describeExpiry({ recallReason }: Offer): string {
  return recallReason ? `was withdrawn: ${recallReason.replace(/\.$/, "")}` : "has expired";
}

/** Refuses an offer that has been redeemed or has expired, and says which. */
export function requireUsable(offer: Offer, now: Date, ...field: (string | number)[]): void {
  const state = stateAt(offer, now);
  if (state === "REDEEMED") throw new Refusal("OFFER_ALREADY_REDEEMED", `"${offer.title}" has been used.`, ...field);
  if (state === "EXPIRED") throw new Refusal("OFFER_EXPIRED", `"${offer.title}" ${describeExpiry(offer)}.`, ...field);
}

/** Moves a locked offer to its next state, and records the step in its history. */
export async function advanceOffer(
  tx: Transaction,
  offer: Offer,
  step: { state: OfferState; at: Date; storeId: string },
  changes: Prisma.OfferUpdateInput = {},
): Promise<Offer> {
  if (!NEXT_STATES[offer.state].includes(step.state))
    throw new Error(`An offer cannot go from ${offer.state} to ${step.state}.`);
  await tx.offerStep.create({ data: { offerId: offer.id, ...step } });
  return tx.offer.update({ where: { id: offer.id }, data: { state: step.state, ...changes } });
}
