// Checks an offer against the limits in its publisher's grants.
import type { DiscountFacts } from "../../../../domain/grants/limits.ts";
import { limitsAllow, mayActOnProduct, refusedBy } from "../../../../domain/grants/limits.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { typeOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { DraftOffer } from "./draft.ts";

/** An offer's largest discount, and the shelf price of the units that this discount would be given on. */
export function discountFacts({
  terms: { benefit, covers, maxQuantity, currency },
  products,
  maxMinor,
}: DraftOffer): DiscountFacts {
  const off = { minor: maxMinor, currency };
  if (!covers) return { off, priceMinor: maxQuantity * sum(products.map(({ priceMinor }) => priceMinor ?? 0)) };
  // The basket is not known yet. For a plain percentage, the price follows from the discount. For other benefits, use a
  // price so high that a percentage limit passes here. The till enforces that limit instead.
  const share = typeOf(benefit).fixedShare?.(benefit);
  return {
    off,
    priceMinor: share ? Math.ceil((maxMinor * 10_000) / share) : maxMinor * 10_000,
  };
}

/**
 * A refusal for each way in which an offer exceeds the publisher's grants. These reveal nothing about the shopper,
 * because they depend only on what the publisher already knows.
 */
export function grantViolations(caller: Caller, draft: DraftOffer): Refusal[] {
  const discount = discountFacts(draft);
  return [
    ...(limitsAllow(caller.limits, { store: draft.store })
      ? []
      : [new Refusal("OFFER_NOT_APPLICABLE", `${draft.store.name} is outside your grant.`)]),
    ...draft.products
      .filter((product) => !mayActOnProduct(caller, product))
      .map(({ name }) => new Refusal("OFFER_NOT_APPLICABLE", `${name} is outside your grant.`)),
    ...draft.products
      .filter(({ neverDiscounted }) => neverDiscounted)
      .map(({ name }) => new Refusal("OFFER_NOT_APPLICABLE", `${name} is never discounted.`)),
    ...caller.limits.flatMap((grantLimits, index) =>
      refusedBy(grantLimits, { discount }).map(
        (limit) =>
          new Refusal("DISCOUNT_TOO_LARGE", `This offer is over the ${limit} limit of ${caller.hops[index]?.holder}.`),
      ),
    ),
  ];
}
