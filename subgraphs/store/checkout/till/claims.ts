// Checks the offers that a shopper shows at the till, and turns each into a discount for the pricer.

import { EMPTY_SELECTION, selector } from "../../../../domain/campaigns/selection.ts";
import { capOf, discountOf } from "../../../../domain/campaigns/terms.ts";
import { meetsUnitConditions } from "../../../../domain/campaigns/unit-conditions.ts";
import { limitsAllow } from "../../../../domain/grants/limits.ts";
import { roundedProportion } from "../../../../domain/money/shares.ts";
import type { Discount } from "../../../../domain/pricing/apply.ts";
import { fixedValueOf, ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import { minorOf, type Outcome } from "../../../../domain/pricing/price-basket.ts";
import { ONE } from "../../../../domain/pricing/quantity.ts";
import type { Offer, Store } from "../../../../generated/prisma/store/client.ts";
import type { OfferVerdict } from "../../../../generated/schema/store.ts";
import type { ErrorCode } from "../../../../generated/schema/types.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { ShelfItem } from "../../catalogue/products/shelf.ts";
import { limitsOf, termsOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { PricedPart } from "../../shopping/offers/issue.ts";
import { describeExpiry } from "../../shopping/offers/lifecycle.ts";
import type { BasketLine } from "./identify.ts";
import { amountOf } from "./line.ts";

/** An offer that the shopper wants to use on a basket, with the verdict on it. */
export interface Claim {
  /** Null if no offer has this code. */
  offer: Offer | null;
  code: string;
  /** The code's index in `offerCodes`. Null for an offer that came with the shopper, a hold or a membership. */
  index: number | null;
  verdict: OfferVerdict;
  /** `discount` and `outcome` are set once the offer has been priced. */
  discount?: Discount;
  outcome?: Outcome;
}

/** Where, when and under which hold a basket is priced. */
export interface TillContext {
  store: Store;
  tillId: string;
  at: Date;
  /** The offers of this hold do not expire. */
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
  NOT_IN_BASKET: "covers nothing in the basket",
  TOO_FEW: "needs more items than the basket has",
  BELOW_THRESHOLD: "needs a larger spend",
  DOES_NOT_STACK: "cannot be added to another offer from the same source",
  BETTER_OFFER: "cannot be combined with another offer, which saves at least as much",
  NOTHING_LEFT: "has nothing left to take off",
};

const ERROR_CODES: Partial<Record<OfferVerdict, ErrorCode>> = {
  UNKNOWN_CODE: "NOT_FOUND",
  ALREADY_REDEEMED: "OFFER_ALREADY_REDEEMED",
  EXPIRED: "OFFER_EXPIRED",
  HELD: "OFFER_HELD",
};

export function explanationOf({ offer, verdict }: Claim): string {
  if (!offer) return `This ${EXPLANATIONS[verdict]}.`;
  return `"${offer.title}" ${verdict === "EXPIRED" ? describeExpiry(offer) : EXPLANATIONS[verdict]}.`;
}

/** What the offer gives on this basket, in minor units. */
export const worthOf = ({ outcome }: Claim): number => minorOf(outcome);

/**
 * Refuses the basket if one of its `offerCodes` does not apply. Otherwise the shopper could be charged a price that
 * they did not expect, or lose an offer for nothing.
 */
export function requireUsable(claims: readonly Claim[]): void {
  const claim = claims.find(({ index, verdict }) => index !== null && verdict !== "APPLIED");
  if (!claim) return;
  const code = ERROR_CODES[claim.verdict] ?? "OFFER_NOT_APPLICABLE";
  throw new Refusal(code, explanationOf(claim), "offerCodes", claim.index ?? 0);
}

/** Why the offer cannot be used at this till, whatever is in the basket. Undefined if it can be used. */
export function obstacleTo(offer: Offer, { store, tillId, at, holdId }: TillContext): OfferVerdict | undefined {
  if (offer.state === "REDEEMED") return "ALREADY_REDEEMED";
  if (offer.state === "EXPIRED" || (offer.expiresAt <= at && offer.holdId !== holdId)) return "EXPIRED";
  if (offer.heldUntil && offer.heldUntil > at && offer.heldBy !== tillId) return "HELD";
  return isValidIn(offer, store) ? undefined : "OTHER_STORE";
}

export function isValidIn(offer: Offer, store: Store): boolean {
  const { currency, where } = termsOf(offer);
  return currency === store.currency && limitsAllow([...limitsOf(offer), where], { store });
}

/**
 * Turns an offer into the pricer's input. A partner's offer covers only the partner's own products, within its grants.
 */
export function discountFor(offer: PricedPart, lines: readonly BasketLine[], store: Store): Discount {
  const terms = termsOf(offer);
  const limits = limitsOf(offer);
  const { benefit, covers, unitConditions, exclusiveGroup } = terms;
  const inTarget = covers && selector(covers.target);
  const isNotExcluded = selector(EMPTY_SELECTION, covers?.exclude);
  const namedGtins = ownProductsOf(benefit) ?? [offer.gtin];
  function coversItem(item: ShelfItem, line: BasketLine): boolean {
    const isNamed = inTarget
      ? inTarget(item) &&
        (offer.issuerId === RETAILER || item.ownerId === offer.issuerId) &&
        limitsAllow(limits, { product: item })
      : namedGtins.includes(item.gtin);
    if (!isNamed || !unitConditions) return isNamed;
    const priceMinor = unitPriceOf(line, [item.priceMinor, unitConditions.minPrice, unitConditions.maxPrice]);
    return meetsUnitConditions(unitConditions, { ...item, priceMinor }, store);
  }
  /** An item may have several GTINs. One of them must be covered, and none may be excluded. */
  function isCovered(line: BasketLine): boolean {
    const { item } = line;
    const items = item ? [item, ...(item.otherGtins ?? []).map((gtin) => ({ ...item, gtin }))] : [];
    return items.some((each) => coversItem(each, line)) && (!covers || items.every(isNotExcluded));
  }
  // A benefit may name a product by another of its GTINs than the one on the basket's line.
  const gtinInBasket = (gtin: string): string =>
    lines.find(({ item }) => item?.gtin === gtin)?.gtin ??
    lines.find(({ item }) => item?.otherGtins?.includes(gtin))?.gtin ??
    gtin;
  // A fixed amount off one product was checked against the grants' `maxPercent` when it was offered. It stays the same
  // if the product has been marked down since.
  const isFixed = !covers && fixedValueOf(benefit) !== null;
  return {
    ...discountOf(terms),
    ...("skus" in benefit && { benefit: { ...benefit, skus: benefit.skus.map(gtinInBasket) } }),
    lines: lines.flatMap((line, at) => (isCovered(line) ? [at] : [])),
    maxMinor: capOf(terms, limits),
    maxShare: isFixed
      ? undefined
      : Math.round(100 * Math.min(100, ...limits.map(({ maxPercent = 100 }) => maxPercent))),
    // A partner and all its subcontractors count as one source. Each of the retailer's campaigns is its own source.
    source: offer.issuerId === RETAILER ? (offer.campaignId ?? RETAILER) : offer.issuerId,
    priority: terms.priority,
    // An exclusive group applies only among one issuer's offers, or among the benefits of the basket's membership.
    group: exclusiveGroup === null ? undefined : `${offer.proofId ? "membership" : offer.issuerId}/${exclusiveGroup}`,
  };
}

/**
 * The price of one unit on a line. A weighed line's amount is rounded, so several unit prices could have produced it.
 * This takes the first of `likelyPrices` that fits, and otherwise divides the amount by the quantity.
 */
function unitPriceOf(line: BasketLine, likelyPrices: readonly (number | null)[]): number {
  const amount = amountOf(line);
  const quantity = line.count * line.size;
  const leadsToAmount = (price: number | null): boolean =>
    price !== null && Math.abs((price * quantity) / ONE - amount) < 1;
  return likelyPrices.find(leadsToAmount) ?? roundedProportion(amount, ONE, quantity);
}
