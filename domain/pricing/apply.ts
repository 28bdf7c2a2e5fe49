// Applies one discount to a basket. choose-offers.ts decides which discounts to apply, and in which order.
import { z } from "zod";
import { shareOf, sum } from "../money/shares.ts";
import { makesSets, savingsOf } from "./benefits/index.ts";
import { SCOPES } from "./benefits/savings.ts";
import { benefitSchema } from "./benefits/schemas.ts";
import { leftToPay, merged, type Saving, spread, totalOf, type Units, withCount } from "./units.ts";

export const discountSchema = z.object({
  benefit: benefitSchema,
  scope: z.enum(SCOPES),
  /** The indexes of the basket lines that the discount covers. */
  lines: z.array(z.int()),
  /** The least amount that must still be left to pay on the covered lines. */
  minSpend: z.int().optional(),
  /** The most units that the discount applies to. For a bundle, the most sets. */
  maxQuantity: z.int().optional(),
  /** The most that the discount takes off, in minor units. */
  maxMinor: z.int().optional(),
  /** The most that the discount takes off, in hundredths of a percent of the discounted units' price. */
  maxShare: z.int().optional(),
  /** Discounts with a higher priority are applied first. */
  priority: z.int().optional(),
  /** A unit gets at most one discount from each source. */
  source: z.string().optional(),
  /** Of the discounts in one group, at most one applies. */
  group: z.string().optional(),
});

export type Discount = z.infer<typeof discountSchema>;

/** The units of each line. */
export type Basket = readonly (readonly Units[])[];

/** Why a discount does not apply. */
export type Obstacle =
  "NOT_IN_BASKET" | "TOO_FEW" | "BELOW_THRESHOLD" | "DOES_NOT_STACK" | "NOTHING_LEFT" | "BETTER_OFFER";

export function coveredBy({ lines }: Discount, basket: Basket): Units[] {
  const covered: Units[] = [];
  for (const line of lines) covered.push(...(basket[line] ?? []));
  return covered;
}

/** The savings that a discount would give on the basket as it is now, or the reason why it gives none. */
export function tryDiscount(discount: Discount, basket: Basket): Saving[] | Obstacle {
  const { source, minSpend = 0, maxMinor = Number.POSITIVE_INFINITY, maxShare = 10_000 } = discount;
  const covered = coveredBy(discount, basket);
  const eligible = source === undefined ? covered : covered.filter(({ sources }) => !sources.includes(source));
  if (covered.length === 0) return "NOT_IN_BASKET";
  if (eligible.length === 0) return "DOES_NOT_STACK";
  if (leftToPay(covered) < minSpend) return "BELOW_THRESHOLD";
  const savings = savingsOf(discount, eligible);
  if (!savings) return savingsOf(discount, covered) ? "DOES_NOT_STACK" : "TOO_FEW";

  const uncapped = totalOf(savings);
  const price = sum(savings.map(({ units }) => units.price * units.count));
  const minor = Math.min(uncapped, maxMinor, shareOf(price, maxShare));
  if (minor === 0) return "NOTHING_LEFT";
  return minor < uncapped ? spread(minor, savings) : savings;
}

/** Returns a new basket with the savings subtracted. */
export function afterDiscount({ source }: Discount, savings: readonly Saving[], basket: Basket): Basket {
  const changed = new Map<number, Units[]>();
  for (const { units, each } of savings) {
    const { line, sku, size, count, price, left } = units;
    const sources = source === undefined ? units.sources : [...units.sources, source];
    const ofLine = changed.get(line) ?? [...(basket[line] ?? [])];
    // Move these units to a group with less left to pay. `merged` subtracts the negative count from the old group.
    ofLine.push(withCount(units, -count), { line, sku, size, count, price, left: left - each, sources });
    changed.set(line, ofLine);
  }
  const after = [...basket];
  for (const [line, units] of changed) after[line] = merged(units);
  return after;
}

export function worthOf(attempt: readonly Saving[] | Obstacle): number {
  return typeof attempt === "string" ? 0 : totalOf(attempt);
}

/**
 * An upper bound on what a discount can take off this basket or any part of it, after any other discounts.
 *
 * Usually the bound is `alone`: the discount's value if no other discount applies. But in another situation the
 * discount may pick different units and save more. So the bound ignores the limits that depend on which units are
 * picked.
 */
export function ceilingOf(discount: Discount, basket: Basket, alone: number): number {
  const { benefit, scope, maxQuantity, maxShare = 10_000 } = discount;
  const dependsOnPickedUnits =
    maxQuantity !== undefined &&
    !makesSets(benefit) &&
    (scope === "line" || (scope === "unit" && new Set(coveredBy(discount, basket).map(({ sku }) => sku)).size > 1));
  if (maxShare >= 10_000 && !dependsOnPickedUnits) return alone;
  const unlimited = { ...discount, maxShare: undefined, maxQuantity: dependsOnPickedUnits ? undefined : maxQuantity };
  return worthOf(tryDiscount(unlimited, basket));
}
