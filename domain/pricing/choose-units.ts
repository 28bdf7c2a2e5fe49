// The second stage of the pricing search: leave some units out of all offers.
//
// Adding a unit can reduce the total saving. For example, it may complete a cheap set, which then takes a unit away
// from a better offer. The shopper could avoid that by paying for the unit separately, so the search does it for them.
// It removes one unit at a time, breadth first, and runs `chooseOffers` on each smaller basket.
import type { Basket, Discount } from "./apply.ts";
import { makesSets } from "./benefits/index.ts";
import {
  areFew,
  type Choice,
  candidatesFor,
  chooseOffers,
  isSmall,
  kindsOf,
  obstructingOffers,
  type StepBudget,
  upperBoundOf,
} from "./choose-offers.ts";
import { merged, type Units, withCount } from "./units.ts";

/** The most smaller baskets to try when the search is not exhaustive. */
const MAX_SMALLER_BASKETS = 16;

/**
 * Tries to improve on `choice`, which was made for the whole basket. In a small basket, it tries leaving out any
 * covered units. Otherwise, it tries only the units of set offers that obstruct another offer.
 */
export function chooseUnits(discounts: readonly Discount[], whole: Basket, choice: Choice, budget: StepBudget): Choice {
  const allCandidates = candidatesFor(discounts, whole, budget);
  if (choice.minor === upperBoundOf(allCandidates)) return choice;
  const applicable = allCandidates.map(({ discount }) => discount);
  const isExhaustive = isSmall(applicable, whole);
  const suspects = isExhaustive
    ? applicable
    : [...obstructingOffers(allCandidates, whole)].filter(({ benefit }) => makesSets(benefit));
  const kinds = kindsOf(suspects, whole);
  // Equal units on different lines can round differently, so they are tried separately if there are few enough.
  const byLine = kinds.flat().map((units) => [units]);
  // Try the cheapest units first, because those are the ones that complete a set.
  const removable = (areFew(byLine) ? byLine : kinds).sort((a, b) => (a[0]?.price ?? 0) - (b[0]?.price ?? 0));

  let best = choice;
  let triesLeft = isExhaustive ? Number.POSITIVE_INFINITY : MAX_SMALLER_BASKETS;
  // Baskets with fewer units removed come first. A basket only removes kinds from index `from` on, so that no
  // combination is tried twice.
  const queue = [{ basket: whole, from: 0, bound: upperBoundOf(allCandidates) }];
  for (const { basket, from, bound } of queue) {
    for (const [at, kind] of removable.entries()) {
      const smaller = at >= from && bound > best.minor && withoutOne(basket, kind);
      if (!smaller) continue;
      if (budget.steps <= 0 || triesLeft-- === 0) return best;
      const candidates = candidatesFor(discounts, smaller, budget);
      if (upperBoundOf(candidates) <= best.minor) continue;
      const other = chooseOffers(candidates, smaller, budget);
      if (other.minor > best.minor) best = other;
      queue.push({ basket: smaller, from: at, bound: upperBoundOf(candidates) });
    }
  }
  return best;
}

/**
 * Removes one unit of a kind, or returns undefined if none is left. Line and price are enough to find the unit, because
 * no discount has been applied yet.
 */
function withoutOne(basket: Basket, kind: readonly Units[]): Basket | undefined {
  for (const { line, price } of kind.toReversed()) {
    const units = basket[line] ?? [];
    const group = units.find((candidate) => candidate.price === price);
    if (group) return basket.with(line, merged([...units, withCount(group, -1)]));
  }
  return undefined;
}
