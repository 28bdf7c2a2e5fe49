// The search for the offers that save the most on one basket. It is branch and bound: a choice is given up once even the
// ceilings of the offers that are left could not beat the best so far.
import { sum } from "../money/shares.ts";
import { afterDiscount, type Basket, ceilingOf, coveredBy, type Discount, tryDiscount, worthOf } from "./apply.ts";
import { makesSets, typeOf } from "./benefits/index.ts";
import { countOf, groupBy, leftOn, type Saving, totalOf, type Units } from "./units.ts";

/** Up to this many offers, on units of which this many different baskets can be made, every choice is tried. */
const SMALL = { offers: 6, baskets: 256 };

/** How much more work may be done. */
export interface Effort {
  steps: number;
}

/** Trying an offer takes a step for each line that it covers, and a few besides. */
const stepsFor = ({ lines }: Discount): number => lines.length + 2;

/** The offers that apply, in their order, and the basket after them. */
export interface Choice {
  minor: number;
  applied: readonly { discount: Discount; savings: Saving[] }[];
  basket: Basket;
}

interface Candidate {
  discount: Discount;
  alone: number;
  ceiling: number;
}

export const isRebate = ({ benefit }: Discount): boolean => typeOf(benefit).isRebate === true;
export const excludeEachOther = (a: Discount, b: Discount): boolean => a.group !== undefined && a.group === b.group;

/** Those that could apply. Rebates come last, as they depend on what is paid. Then by priority, units before the basket, and the larger first. */
export function candidatesFor(discounts: readonly Discount[], basket: Basket, effort: Effort): Candidate[] {
  return discounts
    .map((discount) => {
      effort.steps -= stepsFor(discount);
      const alone = worthOf(tryDiscount(discount, basket));
      return { discount, alone, ceiling: ceilingOf(discount, basket, alone) };
    })
    .filter(({ ceiling }) => ceiling > 0)
    .sort(
      (a, b) =>
        Number(isRebate(a.discount)) - Number(isRebate(b.discount)) ||
        (b.discount.priority ?? 0) - (a.discount.priority ?? 0) ||
        Number(a.discount.scope === "basket") - Number(b.discount.scope === "basket") ||
        b.alone - a.alone,
    );
}

/** The most that these could take off together. */
export function boundOf(candidates: readonly Candidate[]): number {
  const ofGroups = new Map<string, number>();
  let ungrouped = 0;
  for (const { discount, ceiling } of candidates) {
    if (discount.group === undefined) ungrouped += ceiling;
    else ofGroups.set(discount.group, Math.max(ofGroups.get(discount.group) ?? 0, ceiling));
  }
  return ungrouped + sum([...ofGroups.values()]);
}

/** Of equal choices, the one that keeps the earlier offers. However few steps are left, no single offer is better. */
export function chooseOffers(candidates: readonly Candidate[], basket: Basket, effort: Effort): Choice {
  const nothing: Choice = { minor: 0, applied: [], basket };
  const discounts = candidates.map(({ discount }) => discount);
  const isExhaustive = isSmall(discounts, basket);

  function adding({ discount }: Candidate, choice: Choice): Choice {
    effort.steps -= stepsFor(discount);
    if (choice.applied.some((earlier) => excludeEachOther(earlier.discount, discount))) return choice;
    const savings = tryDiscount(discount, choice.basket);
    if (typeof savings === "string") return choice;
    return {
      minor: choice.minor + totalOf(savings),
      applied: [...choice.applied, { discount, savings }],
      basket: afterDiscount(discount, savings, choice.basket),
    };
  }
  const allOf = (some: readonly Candidate[]): Choice => some.reduce((choice, next) => adding(next, choice), nothing);

  let best = allOf(candidates);
  function consider(choice: Choice): boolean {
    const isBetter = choice.minor > best.minor;
    if (isBetter) best = choice;
    return isBetter;
  }

  /** An offer that has let a rival go first must apply too. So one that does not apply has no effect on the others. */
  function explore(waiting: readonly Candidate[], choice: Choice, isOvertaken = false): void {
    const [first, ...rest] = waiting;
    if (!first) return void consider(choice);
    effort.steps -= waiting.length / 10;
    if (effort.steps <= 0 || choice.minor + boundOf(waiting) <= best.minor) return;
    for (const next of [first, ...rest.filter((other) => areRivals(first.discount, other.discount, basket))]) {
      const extended = adding(next, choice);
      const others = waiting.filter((other) => other !== next && !excludeEachOther(next.discount, other.discount));
      if (extended !== choice) explore(others, extended, next !== first);
      if (next === first && !isOvertaken && (extended === choice || optional.has(first.discount)))
        explore(rest, choice);
    }
  }

  if (best.minor === boundOf(candidates)) return best;
  const optional = isExhaustive ? new Set(discounts) : obstructing(candidates, basket);
  // The steps may run out, so a quick pass first drops one offer at a time.
  let kept = candidates;
  for (const dropped of isExhaustive ? [] : optional) {
    const others = kept.filter(({ discount }) => discount !== dropped);
    if (effort.steps > 0 && consider(allOf(others))) kept = others;
  }
  if (optional.size > 0) explore(candidates, nothing);
  for (const single of candidates) if (single.alone > best.minor) consider(allOf([single]));
  return best;
}

/** Offers that want the same units, and of which neither has the right to go first. Either may. */
function areRivals(a: Discount, b: Discount, basket: Basket): boolean {
  if (a.source === undefined || a.source !== b.source || excludeEachOther(a, b)) return false;
  if ((a.priority ?? 0) !== (b.priority ?? 0) || isRebate(a) !== isRebate(b)) return false;
  const lines = new Set(a.lines);
  return b.lines.some((line) => lines.has(line) && basket[line]?.length);
}

/** The covered units, by what could tell them apart: their product, price and size, and which offers cover them. */
export function kindsOf(discounts: readonly Discount[], basket: Basket): Units[][] {
  const covering = new Map<number, string>();
  for (const [at, { lines }] of discounts.entries())
    for (const line of lines) covering.set(line, `${covering.get(line) ?? ""} ${at}`);
  const covered = [...covering.keys()].flatMap((line) => basket[line] ?? []);
  return groupBy(covered, ({ line, sku, price, size }) => `${sku} ${price} ${size}${covering.get(line)}`);
}

/** Eight different units are few, and so are 255 equal ones, or 15 each of two kinds. */
export function areFew(kinds: readonly Units[][]): boolean {
  return kinds.reduce((baskets, kind) => baskets * (countOf(kind) + 1), 1) <= SMALL.baskets;
}

export function isSmall(discounts: readonly Discount[], basket: Basket): boolean {
  return discounts.length <= SMALL.offers && areFew(kindsOf(discounts, basket));
}

/**
 * The offers that could take more from a later one than they give: by its group, its units, its threshold or its sets.
 * Leaving out any other could gain only by rounding.
 */
export function obstructing(candidates: readonly Candidate[], basket: Basket): Set<Discount> {
  const bound = boundOf(candidates);
  const found = new Set<Discount>();
  for (const [at, { discount: later, ceiling }] of candidates.entries()) {
    const { minSpend = 0, maxQuantity = Number.POSITIVE_INFINITY, benefit, source } = later;
    const covered = coveredBy(later, basket);
    const mayMissThreshold = minSpend > 0 && leftOn(covered) - (bound - ceiling) < minSpend;
    const picksUnits = makesSets(benefit) || (later.lines.length > 1 && countOf(covered) > maxQuantity);
    const lines = new Set(later.lines);
    for (const { discount } of candidates.slice(0, at)) {
      const competes = mayMissThreshold || picksUnits || (source !== undefined && source === discount.source);
      if (excludeEachOther(discount, later) || (competes && discount.lines.some((line) => lines.has(line))))
        found.add(discount);
    }
  }
  return found;
}
