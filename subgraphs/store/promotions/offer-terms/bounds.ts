import type { DiscountFacts } from "../../../../domain/grants/limits.ts";
import { allow, reachesProduct, refusedBy } from "../../../../domain/grants/limits.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { typeOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { DraftOffer } from "./draft.ts";

/** An offer's largest value, and the shelf price of the units that it would then be on. */
export function discountFacts({
  terms: { benefit, covers, maxQuantity, currency },
  products,
  maxMinor,
}: DraftOffer): DiscountFacts {
  const off = { minor: maxMinor, currency };
  if (!covers) return { off, priceMinor: maxQuantity * sum(products.map(({ priceMinor }) => priceMinor ?? 0)) };
  // The basket is not known yet, so beyond a plain percentage it is the till that holds the offer to its share.
  const share = typeOf(benefit).fixedShare?.(benefit);
  return {
    off,
    priceMinor: share ? Math.ceil((maxMinor * 10_000) / share) : maxMinor * 10_000,
  };
}

/** What the publisher's grants have against an offer. All of it follows from what the publisher knows. */
export function grantViolations(caller: Caller, draft: DraftOffer): Refusal[] {
  const discount = discountFacts(draft);
  return [
    ...(allow(caller.limits, { store: draft.store })
      ? []
      : [new Refusal("OFFER_NOT_APPLICABLE", `${draft.store.name} is outside your grant.`)]),
    ...draft.products
      .filter((product) => !reachesProduct(caller, product))
      .map(({ name }) => new Refusal("OFFER_NOT_APPLICABLE", `${name} is outside your grant.`)),
    ...draft.products
      .filter(({ neverDiscounted }) => neverDiscounted)
      .map(({ name }) => new Refusal("OFFER_NOT_APPLICABLE", `${name} is never discounted.`)),
    ...caller.limits.flatMap((link, index) =>
      refusedBy(link, { discount }).map(
        (limit) =>
          new Refusal("DISCOUNT_TOO_LARGE", `This offer is over the ${limit} limit of ${caller.hops[index]?.holder}.`),
      ),
    ),
  ];
}
