import { z } from "zod";
import type { Offer, Store } from "../../../generated/prisma/store/client.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { allow, limitsSchema } from "../../../platform/access/limits.ts";
import { holdsIn, storedBenefit } from "../../../platform/campaigns/terms.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { requireAlive } from "../offers/lifecycle.ts";
import type { Transaction } from "../runtime.ts";
import type { Outcome, ShownOffer } from "./price-basket.ts";

/** An offer whose code was shown at the till, locked and found good in this store. */
export interface Claim extends ShownOffer {
  offer: Offer;
  /** Where its code stands in `offerCodes`. */
  index: number;
}

/** Locks the offers behind the codes, so that of several tills one goes first and the others find them used. */
export async function claimOffers(tx: Transaction, store: Store, codes: string[], now: Date): Promise<Claim[]> {
  const offers = await tx.$queryRaw<Offer[]>`
    SELECT * FROM "Offer" WHERE code = ANY(${codes}::text[]) ORDER BY id FOR NO KEY UPDATE`;

  const claims: Claim[] = [];
  for (const code of new Set(codes)) {
    const index = codes.indexOf(code);
    const offer = found(
      offers.find((candidate) => candidate.code === code),
      "offer code",
      "offerCodes",
      index,
    );
    requireAlive(offer, now, "offerCodes", index);

    const claim = {
      offer,
      index,
      gtin: offer.gtin,
      categories: offer.categories,
      maxMinor: offer.maxMinor === null ? undefined : Number(offer.maxMinor),
      benefit: storedBenefit.parse(offer.benefit),
      source: sourceOf(offer),
    };
    // Only the currency of the discount can fail a limit here. Its size was checked on publishing.
    const discount = { off: { minor: 0, currency: store.currency }, priceMinor: 0 };
    if (
      !allow(z.array(limitsSchema).parse(offer.limits), { store, discount }) ||
      !holdsIn(claim.benefit, store.currency)
    ) {
      throw notApplicable(claim, "is not good in this store");
    }
    if (claims.some((other) => other.offer.shopperId !== offer.shopperId)) {
      throw notApplicable(claim, "belongs to another shopper than the codes before it");
    }
    claims.push(claim);
  }
  return claims;
}

const EXPLANATIONS = {
  "not in basket": "is for something that is not in the basket",
  "does not stack": "cannot be added to another offer from the same source",
  "nothing left": "has nothing left to take off",
} as const;

/** What the offer took off. One that did not apply refuses the basket, so that it is not spent for nothing. */
export function discountOf(claim: Claim, outcome: Outcome | undefined): number {
  if (outcome?.applied) return outcome.discount;
  throw notApplicable(claim, EXPLANATIONS[outcome?.because ?? "nothing left"]);
}

/** A partner with all its subcontractors is one source. So is each of the chain's campaigns. */
function sourceOf({ issuerId, campaignId }: Offer): string {
  return issuerId === CHAIN ? (campaignId ?? CHAIN) : issuerId;
}

function notApplicable({ offer, index }: Claim, why: string): Refusal {
  return new Refusal("OFFER_NOT_APPLICABLE", `"${offer.title}" ${why}.`, "offerCodes", index);
}
