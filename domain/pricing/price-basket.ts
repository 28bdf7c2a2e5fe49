// The entry point of pricing. It finds the offers that give the shopper the lowest total, in three steps:
// 1. Split the discounts into clusters that cannot affect each other.
// 2. In each cluster, search for the best combination of offers (choose-offers.ts).
// 3. Check whether leaving some units out of all offers saves more (choose-units.ts).
//
// The work is limited by counting steps, not time, so the same basket always gets the same price.
import { sum } from "../money/shares.ts";
import { type Basket, type Discount, type Obstacle, tryDiscount } from "./apply.ts";
import { type Choice, candidatesFor, chooseOffers, excludeEachOther, isRebate } from "./choose-offers.ts";
import { chooseUnits } from "./choose-units.ts";
import { groupBy, type Line, totalOf, unitsOf } from "./units.ts";

/** The step limit for each of the two searches in one basket. At the limit, the best result so far is used. */
const MAX_STEPS = 50_000;

/** What happened to one discount. `shares` has the amount that it takes off each line. */
export type Outcome = { applied: true; minor: number; shares: number[] } | { applied: false; because: Obstacle };

export interface PricedBasket {
  /** The amount taken off each line at the till. Rebates are not included, because they are credited later. */
  discounts: number[];
  /** One for each discount, in the order given. */
  outcomes: Outcome[];
}

/**
 * Prices a basket at the best total for the shopper, counting rebates as savings. The phone, quotes, holds, sales, late
 * sales, previews and `aislewise quote` all use this function.
 */
export function priceBasket(lines: readonly Line[], offered: readonly Discount[]): PricedBasket {
  const basket = lines.map(unitsOf);
  // The search tells discounts apart by object identity. Copy them, in case the caller passed one object twice.
  const discounts = offered.map((discount) => ({ ...discount }));
  const offerBudget = { steps: MAX_STEPS };
  const unitBudget = { steps: MAX_STEPS };

  const choiceOf = new Map<Discount, Choice>();
  for (const cluster of clustersOf(discounts)) {
    const whole = chooseOffers(candidatesFor(cluster, basket, offerBudget), basket, offerBudget);
    const choice = chooseUnits(cluster, basket, whole, unitBudget);
    for (const discount of cluster) choiceOf.set(discount, choice);
  }

  const outcomes = discounts.map((discount) => outcomeOf(discount, basket, choiceOf.get(discount)));
  const atTheTill = outcomes.filter((_, index) => !discounts[index] || !isRebate(discounts[index]));
  return {
    discounts: lines.map((_, line) => sum(atTheTill.map((outcome) => (outcome.applied && outcome.shares[line]) || 0))),
    outcomes,
  };
}

export function minorOf(outcome: Outcome | undefined): number {
  return outcome?.applied ? outcome.minor : 0;
}

/**
 * Groups the discounts that are connected by a shared line or exclusive group, using union-find. Different clusters
 * cannot affect each other, so each is searched separately. The smallest cluster comes first.
 */
function clustersOf(discounts: readonly Discount[]): Discount[][] {
  const parents = new Map<number | string, number | string>();
  function rootOf(key: number | string): number | string {
    const parent = parents.get(key);
    if (parent === undefined) return key;
    const root = rootOf(parent);
    parents.set(key, root);
    return root;
  }
  const covering = discounts.filter(({ lines }) => lines.length > 0);
  for (const { lines, group } of covering) {
    const root = rootOf(lines[0] ?? 0);
    for (const key of group === undefined ? lines : [...lines, group]) {
      if (rootOf(key) !== root) parents.set(rootOf(key), root);
    }
  }
  return groupBy(covering, ({ lines }) => rootOf(lines[0] ?? 0)).sort((a, b) => a.length - b.length);
}

function outcomeOf(discount: Discount, basket: Basket, choice: Choice | undefined): Outcome {
  const savings = choice?.applied.find((step) => step.discount === discount)?.savings;
  if (savings) {
    const shares = basket.map(() => 0);
    for (const { units, each } of savings) shares[units.line] = (shares[units.line] ?? 0) + units.count * each;
    return { applied: true, minor: totalOf(savings), shares };
  }
  const alone = tryDiscount(discount, basket);
  if (typeof alone === "string") return { applied: false, because: alone };
  const lostItsGroup = choice?.applied.some((step) => excludeEachOther(step.discount, discount));
  const last = tryDiscount(discount, choice?.basket ?? basket);
  const isBlocked =
    !lostItsGroup && (last === "DOES_NOT_STACK" || last === "NOTHING_LEFT" || last === "BELOW_THRESHOLD");
  return { applied: false, because: isBlocked ? last : "BETTER_OFFER" };
}
