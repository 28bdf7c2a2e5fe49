// One more unit can spoil a total: it may complete a cheap set that takes a unit from a better offer. The shopper could
// have paid for it apart, so the search does that for them, and tries the basket with units left out of all offers.
import type { Basket, Discount } from "./apply.ts";
import { makesSets } from "./benefits/index.ts";
import {
  areFew,
  boundOf,
  type Choice,
  candidatesFor,
  chooseOffers,
  type Effort,
  isSmall,
  kindsOf,
  obstructing,
} from "./choose-offers.ts";
import { merged, someOf, type Units } from "./units.ts";

/** How many ways of leaving units out are tried in a basket that is not small. */
const MAX_WAYS = 16;

/** Improves on the choice for the whole basket. Unless that is small, it tries only the units of sets that are in an offer's way. */
export function chooseUnits(discounts: readonly Discount[], whole: Basket, choice: Choice, effort: Effort): Choice {
  const all = candidatesFor(discounts, whole, effort);
  if (choice.minor === boundOf(all)) return choice;
  const applicable = all.map(({ discount }) => discount);
  const isExhaustive = isSmall(applicable, whole);
  const suspects = isExhaustive ? applicable : [...obstructing(all, whole)].filter(({ benefit }) => makesSets(benefit));
  const kinds = kindsOf(suspects, whole);
  // Rounding can tell equal units of two lines apart, so each is tried where they are few enough.
  const byLine = kinds.flat().map((units) => [units]);
  // It is the cheapest that complete a set.
  const optional = (areFew(byLine) ? byLine : kinds).sort((a, b) => (a[0]?.price ?? 0) - (b[0]?.price ?? 0));

  let best = choice;
  let ways = isExhaustive ? Number.POSITIVE_INFINITY : MAX_WAYS;
  // The fewest left out first. `from` keeps one way from being reached twice.
  const queue = [{ basket: whole, from: 0, bound: boundOf(all) }];
  for (const { basket, from, bound } of queue) {
    for (const [at, kind] of optional.entries()) {
      const smaller = at >= from && bound > best.minor && withoutOne(basket, kind);
      if (!smaller) continue;
      if (effort.steps <= 0 || ways-- === 0) return best;
      const candidates = candidatesFor(discounts, smaller, effort);
      if (boundOf(candidates) <= best.minor) continue;
      const other = chooseOffers(candidates, smaller, effort);
      if (other.minor > best.minor) best = other;
      queue.push({ basket: smaller, from: at, bound: boundOf(candidates) });
    }
  }
  return best;
}

/** Before any discount, a line's units differ only in price. Undefined when none of the kind is left. */
function withoutOne(basket: Basket, kind: readonly Units[]): Basket | undefined {
  for (const { line, price } of kind.toReversed()) {
    const units = basket[line] ?? [];
    const group = units.find((candidate) => candidate.price === price);
    if (group) return basket.with(line, merged([...units, someOf(group, -1)]));
  }
  return undefined;
}
