import { NOTHING, selector } from "../../../../domain/campaigns/selection.ts";
import { capOf, discountOf } from "../../../../domain/campaigns/terms.ts";
import { meetsUnitConditions } from "../../../../domain/campaigns/unit-conditions.ts";
import { allow } from "../../../../domain/grants/limits.ts";
import { roundedProportion } from "../../../../domain/money/shares.ts";
import type { Discount } from "../../../../domain/pricing/apply.ts";
import { fixedValueOf, ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import { minorOf, type Outcome } from "../../../../domain/pricing/price-basket.ts";
import { ONE } from "../../../../domain/pricing/quantity.ts";
import type { Offer, Store } from "../../../../generated/prisma/store/client.ts";
import type { OfferVerdict } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { ShelfItem } from "../../catalogue/products/shelf.ts";
import { limitsOf, termsOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { PricedPart } from "../../shopping/offers/issue.ts";
import { howItEnded } from "../../shopping/offers/lifecycle.ts";
import type { BasketLine } from "./identify.ts";
import { amountOf } from "./line.ts";

/** An offer that was shown at the till, and what came of it. */
export interface Claim {
  /** Null for a code that is no offer's. */
  offer: Offer | null;
  code: string;
  /** Where the code stands in `offerCodes`. Null for an offer that the shopper's own code brought. */
  index: number | null;
  verdict: OfferVerdict;
  /** Both are there once it has been priced. */
  discount?: Discount;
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
  NOT_IN_BASKET: "covers nothing in the basket",
  TOO_FEW: "needs more items than the basket has",
  BELOW_THRESHOLD: "needs a larger spend",
  DOES_NOT_STACK: "cannot be added to another offer from the same source",
  BETTER_OFFER: "cannot be combined with another offer, which saves at least as much",
  NOTHING_LEFT: "has nothing left to take off",
};

export function explanationOf({ offer, verdict }: Claim): string {
  if (!offer) return `This ${EXPLANATIONS[verdict]}.`;
  return `"${offer.title}" ${verdict === "EXPIRED" ? howItEnded(offer) : EXPLANATIONS[verdict]}.`;
}

export const worthOf = ({ outcome }: Claim): number => minorOf(outcome);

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
  return currency === store.currency && allow([...limitsOf(offer), where], { store });
}

/** An offer as the pricer takes it. A partner's covers only products that are its own and within its grants. */
export function discountFor(offer: PricedPart, lines: readonly BasketLine[], store: Store): Discount {
  const terms = termsOf(offer);
  const limits = limitsOf(offer);
  const { benefit, covers, unitConditions, exclusiveGroup } = terms;
  const inTarget = covers && selector(covers.target);
  const isNotExcluded = selector(NOTHING, covers?.exclude);
  const named = ownProductsOf(benefit) ?? [offer.gtin];
  function coversItem(item: ShelfItem, line: BasketLine): boolean {
    const isNamed = inTarget
      ? inTarget(item) &&
        (offer.issuerId === RETAILER || item.ownerId === offer.issuerId) &&
        allow(limits, { product: item })
      : named.includes(item.gtin);
    if (!isNamed || !unitConditions) return isNamed;
    const priceMinor = unitPriceOf(line, [item.priceMinor, unitConditions.minPrice, unitConditions.maxPrice]);
    return meetsUnitConditions(unitConditions, { ...item, priceMinor }, store);
  }
  function isCovered(line: BasketLine): boolean {
    const { item } = line;
    const items = item ? [item, ...(item.otherGtins ?? []).map((gtin) => ({ ...item, gtin }))] : [];
    return items.some((each) => coversItem(each, line)) && (!covers || items.every(isNotExcluded));
  }
  const asInBasket = (gtin: string): string =>
    lines.find(({ item }) => item?.gtin === gtin)?.gtin ??
    lines.find(({ item }) => item?.otherGtins?.includes(gtin))?.gtin ??
    gtin;
  // An amount off one product was checked against the grants when it was offered, and a markdown does not take it away.
  const isFixed = !covers && fixedValueOf(benefit) !== null;
  return {
    ...discountOf(terms),
    ...("skus" in benefit && { benefit: { ...benefit, skus: benefit.skus.map(asInBasket) } }),
    lines: lines.flatMap((line, at) => (isCovered(line) ? [at] : [])),
    maxMinor: capOf(terms, limits),
    maxShare: isFixed
      ? undefined
      : Math.round(100 * Math.min(100, ...limits.map(({ maxPercent = 100 }) => maxPercent))),
    // A partner with all its subcontractors is one source. So is each of the chain's campaigns.
    source: offer.issuerId === RETAILER ? (offer.campaignId ?? RETAILER) : offer.issuerId,
    priority: terms.priority,
    // A group's name counts only among its owner's offers, or among the benefits of the basket's one membership.
    group: exclusiveGroup === null ? undefined : `${offer.proofId ? "membership" : offer.issuerId}/${exclusiveGroup}`,
  };
}

/** The amount of a weighed line is rounded, so several prices lead to it. The first `likely` one that does is taken. */
function unitPriceOf(line: BasketLine, likely: readonly (number | null)[]): number {
  const amount = amountOf(line);
  const quantity = line.count * line.size;
  const leadsToAmount = (price: number | null): boolean =>
    price !== null && Math.abs((price * quantity) / ONE - amount) < 1;
  return likely.find(leadsToAmount) ?? roundedProportion(amount, ONE, quantity);
}
