import type { Offer, Store } from "../../../generated/prisma/store/client.ts";
import type { OfferVerdict } from "../../../generated/schema/store.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { allow, limitsSchema } from "../../../platform/access/limits.ts";
import { selector } from "../../../platform/campaigns/selection.ts";
import { discountOf } from "../../../platform/campaigns/terms.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import type { Discount } from "../../../platform/pricing/apply.ts";
import { minorOf, type Outcome } from "../../../platform/pricing/price-basket.ts";
import type { PricedPart } from "../offers/issue.ts";
import { termsOf } from "../offers/terms.ts";
import type { BasketLine } from "./basket.ts";

/** An offer that was shown at the till, and what came of it. */
export interface Claim {
  /** Null for a code that is no offer's. */
  offer: Offer | null;
  code: string;
  /** Where the code stands in `offerCodes`. Null for an offer that the shopper's own code brought. */
  index: number | null;
  verdict: OfferVerdict;
  outcome?: Outcome;
}

/** Where, when and under which hold offers are shown. */
export interface Counter {
  store: Store;
  tillId: string;
  at: Date;
  /** Expiry is suspended for the offers of this hold. */
  holdId?: string;
}

const EXPLANATIONS: Record<OfferVerdict, string> = {
  APPLIED: "applies",
  UNKNOWN_CODE: "is not the code of an offer",
  ALREADY_REDEEMED: "has been used",
  EXPIRED: "has expired",
  HELD: "is being used at another till",
  OTHER_SHOPPER: "belongs to another shopper than the codes before it",
  OTHER_STORE: "is not good in this store",
  NOT_IN_BASKET: "is for something that is not in the basket",
  TOO_FEW: "needs more items than the basket has",
  BELOW_THRESHOLD: "needs a larger spend",
  DOES_NOT_STACK: "cannot be added to another offer from the same source",
  BETTER_OFFER: "cannot be combined with another offer, which saves at least as much",
  NOTHING_LEFT: "has nothing left to take off",
};

export function explanationOf({ offer, verdict }: Claim): string {
  return `${offer ? `"${offer.title}"` : "This"} ${EXPLANATIONS[verdict]}.`;
}

export const worthOf = ({ outcome }: Claim): number => minorOf(outcome);
export const isRebate = ({ offer }: Claim): boolean => offer !== null && termsOf(offer).benefit.type === "rebate";

/** Refuses a basket with a code that cannot be used, so that no offer is spent for nothing and no price is a surprise. */
export function requireUsable(claims: readonly Claim[]): void {
  const claim = claims.find(({ index, verdict }) => index !== null && verdict !== "APPLIED");
  if (!claim) return;
  const codes = {
    UNKNOWN_CODE: "NOT_FOUND",
    ALREADY_REDEEMED: "OFFER_ALREADY_REDEEMED",
    EXPIRED: "OFFER_EXPIRED",
    HELD: "OFFER_HELD",
  } as const;
  const code = Object.entries(codes).find(([verdict]) => verdict === claim.verdict)?.[1] ?? "OFFER_NOT_APPLICABLE";
  throw new Refusal(code, explanationOf(claim), "offerCodes", claim.index ?? 0);
}

/** What keeps an offer from being used at this counter, whatever the basket. */
export function obstacleTo(offer: Offer, { store, tillId, at, holdId }: Counter): OfferVerdict | undefined {
  if (offer.state === "REDEEMED") return "ALREADY_REDEEMED";
  if (offer.state === "EXPIRED" || (offer.expiresAt <= at && offer.holdId !== holdId)) return "EXPIRED";
  if (offer.heldUntil && offer.heldUntil > at && offer.heldBy !== tillId) return "HELD";
  return isGoodIn(offer, store) ? undefined : "OTHER_STORE";
}

export function isGoodIn(offer: Offer, store: Store): boolean {
  const { currency, where } = termsOf(offer);
  return currency === store.currency && allow([...limitsSchema.array().parse(offer.limits), where], { store });
}

/** An offer as the engine takes it. A partner's covers only products that are its own and within its grants. */
export function discountFor(offer: PricedPart, lines: readonly BasketLine[]): Discount {
  const terms = termsOf(offer);
  const limits = limitsSchema.array().parse(offer.limits);
  const { benefit, covers } = terms;
  const inTarget = covers && selector(covers.target, covers.exclude);
  const isCovered = (line: BasketLine): boolean => {
    if (!inTarget) return benefit.type === "bundle" ? benefit.skus.includes(line.gtin) : line.gtin === offer.gtin;
    return (
      inTarget(line) &&
      (offer.issuerId === CHAIN || line.ownerId === offer.issuerId) &&
      allow(limits, { product: line })
    );
  };
  return {
    ...discountOf(terms),
    lines: lines.flatMap((line, at) => (isCovered(line) ? [at] : [])),
    maxMinor: Number(offer.maxMinor),
    maxShare: covers ? Math.round(100 * Math.min(100, ...limits.map(({ maxPercent = 100 }) => maxPercent))) : undefined,
    // A partner with all its subcontractors is one source. So is each of the chain's campaigns.
    source: offer.issuerId === CHAIN ? (offer.campaignId ?? CHAIN) : offer.issuerId,
    priority: terms.priority,
    // A group's name counts only among its owner's offers, or among the benefits of the basket's one membership.
    group:
      terms.exclusiveGroup === null
        ? undefined
        : `${offer.proofId ? "membership" : offer.issuerId}/${terms.exclusiveGroup}`,
  };
}
