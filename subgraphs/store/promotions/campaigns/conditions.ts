// A campaign's conditions on place, time and product. Those on the shopper are in domain/campaigns/.
import { selector } from "../../../../domain/campaigns/selection.ts";
import type { ShoppingOccasion } from "../../../../domain/campaigns/shopper-conditions.ts";
import { toDecimal } from "../../../../domain/money/money.ts";
import { ownProductsOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import { clockTimeOf, dayOf, isBetween, localTime } from "../../../../platform/runtime/local-time.ts";
import type { ShelfItem } from "../../catalogue/products/shelf.ts";
import type { Rule } from "./rule.ts";

/** The facts of a scan or a check-in, without the shopper. A brand may know all of them except the stock level. */
export interface ScanContext extends ShoppingOccasion {
  /** Null for a check-in. */
  product: ShelfItem | null;
  store: Store;
}

export function scanContextOf(store: Store, product: ScanContext["product"], at: Date): ScanContext {
  return { store, product, time: localTime(at, store.timeZone) };
}

/** The reasons why a rule does not apply here and now, whoever the shopper is. With no reasons, it may apply. */
export function unmetConditions(rule: Rule, scanContext: ScanContext): string[] {
  return [...checkPlace(rule, scanContext), ...checkTime(rule, scanContext), ...checkProduct(rule, scanContext)].filter(
    (reason) => typeof reason === "string",
  );
}

/**
 * The part of a rule whose outcome a partner may be told. The outcome of the stock condition would show the partner the
 * moment at which a product sells.
 */
export function withoutStockCondition<SomeRule extends Rule>(rule: SomeRule): SomeRule {
  return { ...rule, conditions: { ...rule.conditions, stock: null } };
}

/** A string is a reason. Any other value stands for a condition that is met. */
type Reasons = (string | boolean | null)[];

function checkPlace({ terms, conditions: { stores, regions } }: Rule, { store }: ScanContext): Reasons {
  return [
    store.currency !== terms.currency && `${store.name} does not sell in ${terms.currency}.`,
    stores.length > 0 && !stores.includes(store.id) && `${store.name} is not one of its stores.`,
    regions.length > 0 &&
      !regions.some((region) => store.regions.includes(region)) &&
      `${store.name} is not in ${regions.join(" or ")}.`,
  ];
}

function checkTime({ conditions: { firstDay, lastDay, weekdays, hours } }: Rule, { time }: ScanContext): Reasons {
  const inHours = !hours || isBetween(time, hours);
  const { date, weekday } = dayOf(time, hours);
  return [
    firstDay !== null && date < firstDay && `It begins on ${firstDay}.`,
    lastDay !== null && date > lastDay && `It ended on ${lastDay}.`,
    weekdays.length > 0 && !weekdays.includes(weekday) && "It does not run on this day of the week.",
    !inHours && `It is ${clockTimeOf(time)} in the store, and it runs from ${hours?.from} until ${hours?.until}.`,
  ];
}

function checkProduct({ trigger, terms: { benefit }, conditions }: Rule, { product }: ScanContext): Reasons {
  if (!product) return [trigger === "SCAN" && "It answers scans, and no product was scanned."];
  const { minPrice, maxPrice, stock, exclude } = conditions;
  const { name, priceMinor, level } = product;
  if (priceMinor === null) return [`${name} has no price in this store.`];
  if (product.neverDiscounted) return [`${name} is never discounted.`];
  const isTarget = selector(conditions)(product) && (ownProductsOf(benefit)?.includes(product.gtin) ?? true);
  return [
    !isTarget && `${name} is not among its products.`,
    isTarget && !selector(conditions, exclude)(product) && `${name} is excluded.`,
    minPrice && priceMinor < minPrice.minor && `${name} costs less than ${toDecimal(minPrice)}.`,
    maxPrice && priceMinor > maxPrice.minor && `${name} costs more than ${toDecimal(maxPrice)}.`,
    stock === "IN_STOCK" && level === "SOLD_OUT" && `${name} is sold out.`,
    stock === "OVERSTOCKED" && level !== "OVERSTOCKED" && `${name} is not overstocked.`,
  ];
}
