import type { Offer, OfferState, OfferStep } from "../../../../generated/prisma/store/client.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { stateAt } from "./lifecycle.ts";

/**
 * How much of an offer a caller sees:
 * - `shopper`: everything.
 * - `retailer`: everything except the code.
 * - `publisher`: the offer as it was issued. The times at which it was viewed or redeemed would link it to other
 *   offers, and so to a person.
 */
export type ViewerRole = "shopper" | "retailer" | "publisher";

export function viewerRoleOf(offer: Offer, caller: Caller): ViewerRole | null {
  if (caller.kind === "SHOPPER") return offer.delivered && offer.shopperId === caller.id ? "shopper" : null;
  if (hasRight(caller, "OFFERS_READ")) return "retailer";
  return offer.publisherId === caller.id ? "publisher" : null;
}

/**
 * After the retention period, an unused offer is deleted but a redeemed offer is kept. The publisher loses access to
 * both at the same age, so that it cannot tell which was redeemed.
 */
export function mayRead(offer: Offer, caller: Caller, retentionCutoff: Date): boolean {
  const role = viewerRoleOf(offer, caller);
  return role === "publisher" ? offer.expiresAt >= retentionCutoff : role !== null;
}

export function stateShownTo(offer: Offer, caller: Caller, now: Date): OfferState {
  return seesProgress(offer, caller) ? stateAt(offer, now) : "ISSUED";
}

/** The first of `steps` is the step in which the offer was issued. */
export function stepsShownTo(offer: Offer, caller: Caller, steps: OfferStep[]): OfferStep[] {
  return seesProgress(offer, caller) ? steps : steps.slice(0, 1);
}

export function codeShownTo(offer: Offer, caller: Caller): string | null {
  return viewerRoleOf(offer, caller) === "shopper" ? offer.code : null;
}

function seesProgress(offer: Offer, caller: Caller): boolean {
  const role = viewerRoleOf(offer, caller);
  return role === "shopper" || role === "retailer";
}
