// The ways of spreading a saving over units, which the benefit types share.
import { amountFor } from "../quantity.ts";
import { countOf, groupBy, leftToPay, type Saving, spread, take, type Units, withCount } from "../units.ts";

/**
 * What an amount is taken off: each unit, each line, or all that is covered, once. A percentage is rounded once for each
 * product, each line, or the basket.
 */
export const SCOPES = ["unit", "line", "basket"] as const;

export type Scope = (typeof SCOPES)[number];

/** The units that a benefit may apply to. */
export interface Candidates {
  /** The most expensive first. */
  units: readonly Units[];
  scope: Scope;
  /** The most units that it applies to. For a bundle, the most sets. */
  maxQuantity: number;
}

const GROUP_KEY: Record<Scope, (units: Units) => unknown> = {
  unit: ({ sku }) => sku,
  line: ({ line }) => line,
  basket: () => null,
};

/** Spreads an amount over units, in proportion to what is left to pay on each. */
export function spreadByPrice(minor: number, units: readonly Units[]): Saving[] {
  return spread(
    minor,
    units.map((each) => ({ units: each, each: each.left })),
  );
}

/** Works out one saving for each group of the scope, from what is left to pay on the group. */
export function savingsPerGroup(
  { units, scope, maxQuantity }: Candidates,
  savingOn: (left: number) => number,
): Saving[] {
  return groupBy(take(units, maxQuantity), GROUP_KEY[scope]).flatMap((group) =>
    spreadByPrice(savingOn(leftToPay(group)), group),
  );
}

/** Works out a saving for each unit, and keeps the units that save the most. */
export function savingsPerUnit({ units, maxQuantity }: Candidates, savingOn: (units: Units) => number): Saving[] {
  const saving = units.filter((each) => savingOn(each) > 0).sort((a, b) => savingOn(b) - savingOn(a));
  return take(saving, maxQuantity).map((each) => ({ units: each, each: savingOn(each) }));
}

/** Takes an amount off each unit or each group, as the scope says, and never more than is left to pay. */
export function savingsOfAmount(minor: number, candidates: Candidates): Saving[] {
  return candidates.scope === "unit"
    ? savingsPerUnit(candidates, ({ left, size }) => Math.min(left, amountFor(size, minor)))
    : savingsPerGroup(candidates, (left) => Math.min(left, minor));
}

/**
 * Makes sets of `size` units from the front of each list, for as long as all have enough. Every unit of a set shares its
 * saving, so returning those that were paid for gains nothing.
 */
export function savingsOnSets(
  lists: readonly (readonly Units[])[],
  size: number,
  savingsOn: (set: Units[]) => Saving[],
): Saving[] | null {
  let wanted = Math.min(...lists.map((list) => Math.floor(countOf(list) / size)));
  if (wanted === 0) return null;
  const stacks = lists.map((list) => list.toReversed());
  const savings: Saving[] = [];
  while (wanted > 0) {
    // Equal sets are priced once.
    const repeats = Math.max(Math.min(...stacks.map((stack) => Math.floor((stack.at(-1)?.count ?? 0) / size))), 1);
    const set = stacks.flatMap((stack) => take(pop(stack, repeats * size), size));
    for (const { units, each } of savingsOn(set))
      savings.push({ units: withCount(units, units.count * repeats), each });
    wanted -= repeats;
  }
  return savings;
}

function pop(stack: Units[], count: number): Units[] {
  const units = stack.pop();
  if (!units) return [];
  if (units.count < count) return [units, ...pop(stack, count - units.count)];
  if (units.count > count) stack.push(withCount(units, units.count - count));
  return [withCount(units, count)];
}
