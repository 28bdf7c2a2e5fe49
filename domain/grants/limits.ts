// Checks an action against the limits of a grant chain. A partner has one `Limits` for each grant, starting with its
// contract.
import type { DataCategory } from "../../generated/schema/types.ts";
import type { Caller } from "../../platform/access/caller.ts";
import type { Limits } from "../../platform/access/limits.ts";
import type { Money } from "../money/money.ts";
import { shareOf } from "../money/shares.ts";
import { matchesPostcode, withinCategory } from "../names/handles.ts";

export const STORE_LIMITS = ["regions", "stores", "postcodes"] as const;

export const PRODUCT_LIMITS = ["brands", "categories"] as const;

export interface StoreFacts {
  id: string;
  regions: readonly string[];
  postcode: string;
}

export interface ProductFacts {
  brandHandle: string | null;
  categoryHandle: string | null;
}

/** The amount that an offer takes off, and the shelf price before the discount. */
export interface DiscountFacts {
  off: Money;
  priceMinor: number;
}

/** What a caller wants to do. A limit is checked only if its part is present: `regions`, say, needs `store`. */
export interface Action {
  store?: StoreFacts;
  product?: ProductFacts;
  data?: DataCategory;
  discount?: DiscountFacts;
}

/** The names of the limits in one grant that forbid the action. */
export function refusedBy(link: Limits, { store, product, data, discount }: Action): (keyof Limits)[] {
  const allowsAny = (allowed: string[] | undefined, matches: (value: string) => boolean): boolean =>
    allowed?.some(matches) ?? true;
  const within = (most: Money | undefined, off: Money): boolean =>
    !most || (most.currency === off.currency && off.minor <= most.minor);
  const { maxPercent = 100 } = link;

  // Undefined means that the limit does not apply to this action. `depth` is checked by `verifyChain`.
  const allows: Record<Exclude<keyof Limits, "depth">, boolean | undefined> = {
    regions: store && allowsAny(link.regions, (region) => store.regions.includes(region)),
    stores: store && allowsAny(link.stores, (id) => id === store.id),
    postcodes: store && allowsAny(link.postcodes, (pattern) => matchesPostcode(pattern, store.postcode)),
    brands: product && allowsAny(link.brands, (brand) => brand === product.brandHandle),
    categories:
      product &&
      allowsAny(
        link.categories,
        (category) => product.categoryHandle !== null && withinCategory(product.categoryHandle, category),
      ),
    data: data && allowsAny(link.data, (category) => category === data),
    maxDiscount: discount && within(link.maxDiscount, discount.off),
    maxPercent: discount && discount.off.minor <= shareOf(discount.priceMinor, Math.round(maxPercent * 100)),
    // This checks only the single discount. The store tracks how much of the spending limit is left.
    spending: discount && within(link.spending, discount.off),
  };
  return (Object.keys(allows) as (keyof typeof allows)[]).filter((name) => allows[name] === false);
}

/** Whether every grant's limits allow the action. */
export function limitsAllow(limits: readonly Limits[], action: Action): boolean {
  return limits.every((link) => refusedBy(link, action).length === 0);
}

/**
 * Whether the limits allow reading a category of personal data. A shopper can be in any store and any aisle, so
 * `LOCATION` is refused if a delegated grant is limited to some stores or products.
 */
export function limitsAllowData(limits: readonly Limits[], data: DataCategory): boolean {
  return (
    limitsAllow(limits, { data }) &&
    (data !== "LOCATION" || noDelegationSets(limits, [...STORE_LIMITS, ...PRODUCT_LIMITS]))
  );
}

/** True if no grant below the contract sets any of the named limits. */
export function noDelegationSets(limits: readonly Limits[], names: readonly (keyof Limits)[]): boolean {
  return limits.slice(1).every((link) => names.every((name) => link[name] === undefined));
}

/** Whether the caller may act on a product. It must be within the caller's limits, and a partner must own it. */
export function mayActOnProduct(caller: Caller, product: ProductFacts & { ownerId: string | null }): boolean {
  const owns = caller.kind !== "PARTNER" || product.ownerId === caller.organizationId;
  return owns && limitsAllow(caller.limits, { product });
}
