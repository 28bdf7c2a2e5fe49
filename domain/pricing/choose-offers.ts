// Searches for the combination of offers that saves the most on a basket.
//
// Offers are applied one after another, in the order that `candidatesFor` gives. Applying all of them is not always
// best: one offer can use up units that a better offer needs, or lower the total below another's minimum spend. So
// `chooseOffers` starts from "apply all", and then tries skipping offers and reordering rivals.
//
// The search is branch and bound. Each offer has a ceiling, which is the most that it could ever save. A branch is
// abandoned when its savings plus the ceilings of the remaining offers cannot beat the best result so far.
import { sum } from "../money/shares.ts";
import { afterDiscount, type Basket, ceilingOf, coveredBy, type Discount, tryDiscount, worthOf } from "./apply.ts";
import { makesSets, typeOf } from "./benefits/index.ts";
import { countOf, groupBy, leftToPay, type Saving, totalOf, type Units } from "./units.ts";

/**
 * The limits for an exhaustive search: the number of offers, and the number of different smaller baskets that can be
 * made from the covered units.
 */
const EXHAUSTIVE_LIMITS = { offers: 6, baskets: 256 };

/** How much more work the search may do. The functions that take it subtract from `steps`. */
export interface StepBudget {
  steps: number;
}

/** Trying an offer costs one step for each line that it covers, plus a fixed overhead. */
const stepsFor = ({ lines }: Discount): number => lines.length + 2;

/** A result of the search: the total saving, the applied offers in order, and the basket after them. */
export interface Choice {
  minor: number;
  applied: readonly { discount: Discount; savings: Saving[] }[];
  basket: Basket;
}

interface Candidate {
  discount: Discount;
  /** What the discount saves if no other discount applies. */
  alone: number;
  /** The most that the discount could save in any combination. */
  ceiling: number;
}

export const isRebate = ({ benefit }: Discount): boolean => typeOf(benefit).isRebate === true;
export const excludeEachOther = (a: Discount, b: Discount): boolean => a.group !== undefined && a.group === b.group;

/**
 * The discounts that could save something, in the order in which they are applied. Rebates come last, because they
 * depend on what is paid. The remaining sort keys are: higher priority, unit and line discounts before basket
 * discounts, and larger saving.
 */
export function candidatesFor(discounts: readonly Discount[], basket: Basket, budget: StepBudget): Candidate[] {
  return discounts
    .map((discount) => {
      budget.steps -= stepsFor(discount);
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

/** An upper bound on what the candidates save together. Only the largest in each exclusive group counts. */
export function upperBoundOf(candidates: readonly Candidate[]): number {
  const ofGroups = new Map<string, number>();
  let ungrouped = 0;
  for (const { discount, ceiling } of candidates) {
    if (discount.group === undefined) ungrouped += ceiling;
    else ofGroups.set(discount.group, Math.max(ofGroups.get(discount.group) ?? 0, ceiling));
  }
  return ungrouped + sum([...ofGroups.values()]);
}

/**
 * Returns the best choice that it finds. On a tie, it prefers the choice that keeps the earlier offers. Even if the
 * steps run out, the result is at least as good as any single offer.
 */
export function chooseOffers(candidates: readonly Candidate[], basket: Basket, budget: StepBudget): Choice {
  const nothing: Choice = { minor: 0, applied: [], basket };
  const discounts = candidates.map(({ discount }) => discount);
  const isExhaustive = isSmall(discounts, basket);

  /** Applies one more offer. Returns the same `choice` object if the offer does not apply. */
  function withOffer({ discount }: Candidate, choice: Choice): Choice {
    budget.steps -= stepsFor(discount);
    if (choice.applied.some((earlier) => excludeEachOther(earlier.discount, discount))) return choice;
    const savings = tryDiscount(discount, choice.basket);
    if (typeof savings === "string") return choice;
    return {
      minor: choice.minor + totalOf(savings),
      applied: [...choice.applied, { discount, savings }],
      basket: afterDiscount(discount, savings, choice.basket),
    };
  }
  const applyAll = (some: readonly Candidate[]): Choice =>
    some.reduce((choice, next) => withOffer(next, choice), nothing);

  let best = applyAll(candidates);
  function consider(choice: Choice): boolean {
    const isBetter = choice.minor > best.minor;
    if (isBetter) best = choice;
    return isBetter;
  }

  /**
   * Branches on the first waiting offer: apply it, skip it, or apply one of its rivals before it. `isOvertaken` means
   * that a rival has just gone first, and then the offer may not be skipped. This way, an offer that ends up unused has
   * no effect on the order of the others.
   */
  function explore(waiting: readonly Candidate[], choice: Choice, isOvertaken = false): void {
    const [first, ...rest] = waiting;
    if (!first) return void consider(choice);
    budget.steps -= waiting.length / 10;
    if (budget.steps <= 0 || choice.minor + upperBoundOf(waiting) <= best.minor) return;
    for (const next of [first, ...rest.filter((other) => areRivals(first.discount, other.discount, basket))]) {
      const extended = withOffer(next, choice);
      const others = waiting.filter((other) => other !== next && !excludeEachOther(next.discount, other.discount));
      if (extended !== choice) explore(others, extended, next !== first);
      if (next === first && !isOvertaken && (extended === choice || skippable.has(first.discount)))
        explore(rest, choice);
    }
  }

  if (best.minor === upperBoundOf(candidates)) return best;
  // The offers that the search may skip even though they apply.
  const skippable = isExhaustive ? new Set(discounts) : obstructingOffers(candidates, basket);
  // The full search may run out of steps, so first try a quick greedy pass that drops one offer at a time.
  let kept = candidates;
  for (const dropped of isExhaustive ? [] : skippable) {
    const others = kept.filter(({ discount }) => discount !== dropped);
    if (budget.steps > 0 && consider(applyAll(others))) kept = others;
  }
  if (skippable.size > 0) explore(candidates, nothing);
  for (const single of candidates) if (single.alone > best.minor) consider(applyAll([single]));
  return best;
}

/** Rivals have the same source and priority, and compete for the same units. Either may be applied first. */
function areRivals(a: Discount, b: Discount, basket: Basket): boolean {
  if (a.source === undefined || a.source !== b.source || excludeEachOther(a, b)) return false;
  if ((a.priority ?? 0) !== (b.priority ?? 0) || isRebate(a) !== isRebate(b)) return false;
  const lines = new Set(a.lines);
  return b.lines.some((line) => lines.has(line) && basket[line]?.length);
}

/** Groups the covered units into kinds. Units of one kind have the same product, price, size and offers. */
export function kindsOf(discounts: readonly Discount[], basket: Basket): Units[][] {
  const covering = new Map<number, string>();
  for (const [at, { lines }] of discounts.entries())
    for (const line of lines) covering.set(line, `${covering.get(line) ?? ""} ${at}`);
  const covered = [...covering.keys()].flatMap((line) => basket[line] ?? []);
  return groupBy(covered, ({ line, sku, price, size }) => `${sku} ${price} ${size}${covering.get(line)}`);
}

/**
 * Whether few enough smaller baskets can be made from these units to try them all. For example, the limit is 8
 * different units, 255 equal units, or 15 each of two kinds.
 */
export function areFew(kinds: readonly Units[][]): boolean {
  return kinds.reduce((baskets, kind) => baskets * (countOf(kind) + 1), 1) <= EXHAUSTIVE_LIMITS.baskets;
}

export function isSmall(discounts: readonly Discount[], basket: Basket): boolean {
  return discounts.length <= EXHAUSTIVE_LIMITS.offers && areFew(kindsOf(discounts, basket));
}

/**
 * The offers that may cost a later offer more than they save themselves. Such an offer shares the later offer's
 * exclusive group, takes its units, breaks its minimum spend, or changes its sets. Skipping any other offer could gain
 * only a rounding difference.
 */
export function obstructingOffers(candidates: readonly Candidate[], basket: Basket): Set<Discount> {
  const bound = upperBoundOf(candidates);
  const found = new Set<Discount>();
  for (const [at, { discount: later, ceiling }] of candidates.entries()) {
    const { minSpend = 0, maxQuantity = Number.POSITIVE_INFINITY, benefit, source } = later;
    const covered = coveredBy(later, basket);
    const mayMissThreshold = minSpend > 0 && leftToPay(covered) - (bound - ceiling) < minSpend;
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
