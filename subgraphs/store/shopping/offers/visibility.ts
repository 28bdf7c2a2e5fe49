import type { Offer, OfferState, OfferStep } from "../../../../generated/prisma/store/client.ts";
import { type Caller, holds } from "../../../../platform/access/caller.ts";
import { stateAt } from "./lifecycle.ts";

/**
 * How much of an offer a caller sees:
 * - `shopper`: all of it.
 * - `chain`: all but the code.
 * - `publisher`: the offer as it was issued. When it was viewed or redeemed would tie it to other offers, and so to a person.
 */
export type Standpoint = "shopper" | "chain" | "publisher";

export function standpointOn(offer: Offer, caller: Caller): Standpoint | null {
  if (caller.kind === "SHOPPER") return offer.delivered && offer.shopperId === caller.id ? "shopper" : null;
  if (holds(caller, "OFFERS_READ")) return "chain";
  return offer.publisherId === caller.id ? "publisher" : null;
}

/** A redeemed offer is kept and an unused one is not, so its publisher loses sight of both at the same age. */
export function mayRead(offer: Offer, caller: Caller, retentionCutoff: Date): boolean {
  const standpoint = standpointOn(offer, caller);
  return standpoint === "publisher" ? offer.expiresAt >= retentionCutoff : standpoint !== null;
}

export function stateShownTo(offer: Offer, caller: Caller, now: Date): OfferState {
  return seesProgress(offer, caller) ? stateAt(offer, now) : "ISSUED";
}

/** The first of `steps` is the step in which the offer was issued. */
export function stepsShownTo(offer: Offer, caller: Caller, steps: OfferStep[]): OfferStep[] {
  return seesProgress(offer, caller) ? steps : steps.slice(0, 1);
}

export function codeShownTo(offer: Offer, caller: Caller): string | null {
  return standpointOn(offer, caller) === "shopper" ? offer.code : null;
}

function seesProgress(offer: Offer, caller: Caller): boolean {
  const standpoint = standpointOn(offer, caller);
  return standpoint === "shopper" || standpoint === "chain";
}
