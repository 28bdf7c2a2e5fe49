import { sum } from "../money/shares.ts";
import { apply, type Discount, type Line, type Outcome, unitsOf } from "./apply.ts";
import type { Units } from "./units.ts";

/** Up to this many ways of choosing among exclusive discounts, each is tried. */
const MAX_COMBINATIONS = 256;

export interface StackedDiscount extends Discount {
  /** Higher ones go first. */
  priority?: number;
  /** Of the discounts in one group, at most one applies. */
  group?: string;
}

export interface PricedBasket<Given extends Line> {
  lines: (Given & { discount: number })[];
  /** One for each discount, in the order given. A rebate's is not in `lines`: it is credited later. */
  outcomes: Outcome[];
}

/** Prices a basket. A quote, a settlement, a preview and `aislewise quote` all come here. */
export function priceBasket<Given extends Line>(
  lines: readonly Given[],
  discounts: readonly StackedDiscount[],
): PricedBasket<Given> {
  const alone = discounts.map((discount) => apply(discount, lines, unitsOf(lines)).outcome);
  const order = inOrder(discounts, alone);

  function outcomesWith(chosen: readonly number[]): Outcome[] {
    const outcomes = alone.map(
      (outcome): Outcome => (outcome.applied ? { applied: false, because: "BETTER_OFFER" } : outcome),
    );
    let basket: readonly Units[] = unitsOf(lines);
    for (const { index, discount } of order) {
      if (discount.group === undefined || chosen.includes(index))
        ({ outcome: outcomes[index], basket } = apply(discount, lines, basket));
    }
    return outcomes;
  }

  const groups = [...new Set(discounts.flatMap(({ group }) => group ?? []))]
    .map((group) =>
      order
        .filter(({ index, discount }) => discount.group === group && alone[index]?.applied)
        .map(({ index }) => index),
    )
    .filter((members) => members.length > 0);
  const outcomes = outcomesWith(bestChoice(groups, (chosen) => sum(outcomesWith(chosen).map(minorOf))));
  const atTheTill = outcomes.filter((_, index) => discounts[index]?.benefit.type !== "rebate");
  return {
    lines: lines.map((line, at) => ({
      ...line,
      discount: sum(atTheTill.map((outcome) => (outcome.applied && outcome.shares[at]) || 0)),
    })),
    outcomes,
  };
}

export function minorOf(outcome: Outcome | undefined): number {
  return outcome?.applied ? outcome.minor : 0;
}

/** Rebates come last, as they depend on what is paid. Then by priority, units before the basket, and the larger first. */
function inOrder(
  discounts: readonly StackedDiscount[],
  alone: readonly Outcome[],
): { index: number; discount: StackedDiscount }[] {
  const first = (test: (discount: StackedDiscount) => boolean, a: StackedDiscount, b: StackedDiscount): number =>
    Number(test(b)) - Number(test(a));
  return discounts
    .map((discount, index) => ({ index, discount }))
    .sort(
      ({ discount: a, index: i }, { discount: b, index: j }) =>
        first(({ benefit }) => benefit.type !== "rebate", a, b) ||
        (b.priority ?? 0) - (a.priority ?? 0) ||
        first(({ scope }) => scope !== "basket", a, b) ||
        minorOf(alone[j]) - minorOf(alone[i]),
    );
}

/** One member of each group. With too many combinations, it improves one group at a time instead. */
function bestChoice(groups: readonly number[][], worth: (chosen: number[]) => number): number[] {
  const best = (choices: number[][]): number[] =>
    choices.length === 1
      ? (choices[0] ?? [])
      : choices.map((chosen) => ({ chosen, worth: worth(chosen) })).reduce((a, b) => (b.worth > a.worth ? b : a))
          .chosen;
  if (groups.reduce((ways, members) => ways * members.length, 1) <= MAX_COMBINATIONS) {
    return best(
      groups.reduce<number[][]>(
        (choices, members) => choices.flatMap((chosen) => members.map((member) => [...chosen, member])),
        [[]],
      ),
    );
  }
  return groups.reduce(
    (chosen, members, group) => best(members.map((member) => chosen.with(group, member))),
    groups.map(([first = 0]) => first),
  );
}
