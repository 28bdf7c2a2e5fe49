import { z } from "zod";
import { shareOf, sum } from "../money/shares.ts";
import { makesSets, savingsOf } from "./benefits/index.ts";
import { SCOPES } from "./benefits/savings.ts";
import { benefitSchema } from "./benefits/schemas.ts";
import { leftOn, merged, type Saving, someOf, spread, totalOf, type Units } from "./units.ts";

export const discountSchema = z.object({
  benefit: benefitSchema,
  scope: z.enum(SCOPES),
  /** The indexes of the lines that it covers. */
  lines: z.array(z.int()),
  /** How much must be left to pay on what it covers. */
  minSpend: z.int().optional(),
  /** The most units that it applies to. For a bundle, the most sets. */
  maxQuantity: z.int().optional(),
  /** The most that it takes off. */
  maxMinor: z.int().optional(),
  /** The most that it takes off, in hundredths of a percent of the price of its units. */
  maxShare: z.int().optional(),
  /** Higher ones go first. */
  priority: z.int().optional(),
  /** Discounts of one source do not stack on a unit. */
  source: z.string().optional(),
  /** Of the discounts in one group, at most one applies. */
  group: z.string().optional(),
});

export type Discount = z.infer<typeof discountSchema>;

/** The units of each line. */
export type Basket = readonly (readonly Units[])[];

export type Obstacle =
  "NOT_IN_BASKET" | "TOO_FEW" | "BELOW_THRESHOLD" | "DOES_NOT_STACK" | "NOTHING_LEFT" | "BETTER_OFFER";

export function coveredBy({ lines }: Discount, basket: Basket): Units[] {
  const covered: Units[] = [];
  for (const line of lines) covered.push(...(basket[line] ?? []));
  return covered;
}

/** What one discount takes off what is left, or why it takes nothing. */
export function tryDiscount(discount: Discount, basket: Basket): Saving[] | Obstacle {
  const { source, minSpend = 0, maxMinor = Number.POSITIVE_INFINITY, maxShare = 10_000 } = discount;
  const covered = coveredBy(discount, basket);
  const open = source === undefined ? covered : covered.filter(({ sources }) => !sources.includes(source));
  if (covered.length === 0) return "NOT_IN_BASKET";
  if (open.length === 0) return "DOES_NOT_STACK";
  if (leftOn(covered) < minSpend) return "BELOW_THRESHOLD";
  const savings = savingsOf(discount, open);
  if (!savings) return savingsOf(discount, covered) ? "DOES_NOT_STACK" : "TOO_FEW";

  const uncapped = totalOf(savings);
  const price = sum(savings.map(({ units }) => units.price * units.count));
  const minor = Math.min(uncapped, maxMinor, shareOf(price, maxShare));
  if (minor === 0) return "NOTHING_LEFT";
  return minor < uncapped ? spread(minor, savings) : savings;
}

export function afterDiscount({ source }: Discount, savings: readonly Saving[], basket: Basket): Basket {
  const changed = new Map<number, Units[]>();
  for (const { units, each } of savings) {
    const { line, sku, size, count, price, left } = units;
    const sources = source === undefined ? units.sources : [...units.sources, source];
    const ofLine = changed.get(line) ?? [...(basket[line] ?? [])];
    ofLine.push(someOf(units, -count), { line, sku, size, count, price, left: left - each, sources });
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
 * A discount takes no more than this off the basket or any part of it, whatever has gone before. Mostly that is its worth
 * alone. But where other units may be picked, a limit that depends on which they are is left out.
 */
export function ceilingOf(discount: Discount, basket: Basket, alone: number): number {
  const { benefit, scope, maxQuantity, maxShare = 10_000 } = discount;
  const isTakenByPart =
    maxQuantity !== undefined &&
    !makesSets(benefit) &&
    (scope === "line" || (scope === "unit" && new Set(coveredBy(discount, basket).map(({ sku }) => sku)).size > 1));
  if (maxShare >= 10_000 && !isTakenByPart) return alone;
  const unlimited = { ...discount, maxShare: undefined, maxQuantity: isTakenByPart ? undefined : maxQuantity };
  return worthOf(tryDiscount(unlimited, basket));
}
