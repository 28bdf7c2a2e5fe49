// One more unit can spoil a total: it may complete a cheap set that takes a unit from a better offer. The shopper could
// have paid for it apart, so the search does that for them, and tries the basket with units left out of all offers.
import { type Basket, coveredBy, type Discount } from "./apply.ts";
import { makesSets } from "./benefits.ts";
import {
  boundOf,
  type Choice,
  candidatesFor,
  chooseOffers,
  type Effort,
  isSmall,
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
  // It is the cheapest that complete a set.
  const optional = [...new Set(suspects.flatMap((discount) => coveredBy(discount, whole)))].sort(
    (a, b) => a.price - b.price,
  );

  let best = choice;
  let ways = isExhaustive ? Number.POSITIVE_INFINITY : MAX_WAYS;
  // The fewest left out first. `from` keeps one way from being reached twice.
  const queue = [{ basket: whole, from: 0, bound: boundOf(all) }];
  for (const { basket, from, bound } of queue) {
    for (const [at, unit] of optional.entries()) {
      const smaller = at >= from && bound > best.minor && withoutOne(basket, unit);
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

/** Before any discount, a line's units differ only in price. Undefined when none like it is left. */
function withoutOne(basket: Basket, { line, price }: Units): Basket | undefined {
  const units = basket[line] ?? [];
  const group = units.find((candidate) => candidate.price === price);
  return group && basket.with(line, merged([...units, someOf(group, -1)]));
}
