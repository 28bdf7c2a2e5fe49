import { sum } from "../money/shares.ts";
import { type Basket, type Discount, type Obstacle, tryDiscount } from "./apply.ts";
import { type Choice, candidatesFor, chooseOffers, excludeEachOther, isRebate } from "./choose-offers.ts";
import { chooseUnits } from "./choose-units.ts";
import { groupBy, type Line, totalOf, unitsOf } from "./units.ts";

/** What a basket's search may take, among offers and then among units. Past that, the best so far stands. */
const MAX_STEPS = 50_000;

/** `shares` has what it takes off each line. */
export type Outcome = { applied: true; minor: number; shares: number[] } | { applied: false; because: Obstacle };

export interface PricedBasket {
  /** What comes off each line at the till. A rebate is not in it: that is credited later. */
  discounts: number[];
  /** One for each discount, in the order given. */
  outcomes: Outcome[];
}

/**
 * Prices a basket at the shopper's best total, with rebates counted as money off. The phone, a quote, a hold, a sale, a
 * late sale, a preview and `aislewise quote` all come here.
 */
export function priceBasket(lines: readonly Line[], given: readonly Discount[]): PricedBasket {
  const basket = lines.map(unitsOf);
  // Copies, as one object may be given twice.
  const discounts = given.map((discount) => ({ ...discount }));
  const amongOffers = { steps: MAX_STEPS };
  const amongUnits = { steps: MAX_STEPS };

  const choiceOf = new Map<Discount, Choice>();
  for (const cluster of clustersOf(discounts)) {
    const whole = chooseOffers(candidatesFor(cluster, basket, amongOffers), basket, amongOffers);
    const choice = chooseUnits(cluster, basket, whole, amongUnits);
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

/** Discounts that share no line and no group cannot affect each other, so each cluster is searched alone. The smallest first. */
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
