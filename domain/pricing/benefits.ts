import { z } from "zod";
import { proportion, shareOf } from "../money/shares.ts";
import { amountFor, ONE } from "./quantity.ts";
import {
  countOf,
  dearestFirst,
  groupBy,
  leftOn,
  type Saving,
  someOf,
  spread,
  take,
  totalOf,
  type Units,
} from "./units.ts";

/** Amounts are minor units of the basket's currency. */
export const benefitSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("amount"), minor: z.int() }),
  z.object({ type: z.literal("percent"), basisPoints: z.int() }),
  z.object({ type: z.literal("fixedPrice"), minor: z.int() }),
  z.object({ type: z.literal("multiBuy"), buy: z.int(), free: z.int() }),
  z.object({ type: z.literal("bundle"), skus: z.array(z.string()), minor: z.int() }),
  z.object({ type: z.literal("rebate"), minor: z.int() }),
]);

export type Benefit = z.infer<typeof benefitSchema>;

/**
 * What an amount is taken off: each unit, each line, or all that is covered, once. A percentage is rounded once for each
 * product, each line, or the basket.
 */
export const SCOPES = ["unit", "line", "basket"] as const;

export interface Rule {
  benefit: Benefit;
  scope: (typeof SCOPES)[number];
  /** The most units that it applies to. For a bundle, the most sets. */
  maxQuantity?: number;
}

const PART_OF: Record<Rule["scope"], (units: Units) => unknown> = {
  unit: ({ sku }) => sku,
  line: ({ line }) => line,
  basket: () => null,
};

export const makesSets = ({ type }: Benefit): boolean => type === "multiBuy" || type === "bundle";

/** Picks among the units that are open to a benefit, and says what comes off each. Null when there are too few for a set. */
export function savingsOf(
  { benefit, scope, maxQuantity = Number.POSITIVE_INFINITY }: Rule,
  open: readonly Units[],
): Saving[] | null {
  const dearest = open.toSorted(dearestFirst);
  const together = (off: (left: number) => number): Saving[] =>
    groupBy(take(dearest, maxQuantity), PART_OF[scope]).flatMap((units) =>
      spread(off(leftOn(units)), units.map(byLeft)),
    );

  switch (benefit.type) {
    case "bundle":
      return bundles(benefit, dearest, maxQuantity);
    case "multiBuy":
      return multiBuys(benefit, take(dearest, maxQuantity));
    case "percent":
      return together((left) => shareOf(left, benefit.basisPoints));
    case "fixedPrice":
      return offEach(dearest, maxQuantity, ({ left, size }) => left - amountFor(size, benefit.minor));
    case "amount":
    case "rebate":
      return scope === "unit"
        ? offEach(dearest, maxQuantity, ({ left, size }) => Math.min(left, amountFor(size, benefit.minor)))
        : together((left) => Math.min(left, benefit.minor));
  }
}

const byLeft = (units: Units): Saving => ({ units, each: units.left });

/** On the units that gain the most. */
function offEach(dearest: readonly Units[], maxQuantity: number, off: (units: Units) => number): Saving[] {
  const gaining = dearest.filter((units) => off(units) > 0).sort((a, b) => off(b) - off(a));
  return take(gaining, maxQuantity).map((units) => ({ units, each: off(units) }));
}

/** The cheapest of each set are the free ones. */
function multiBuys({ buy, free }: { buy: number; free: number }, dearest: readonly Units[]): Saving[] | null {
  return sets([dearest], buy + free, (set) => spread(leftOn(set) - leftOn(take(set, buy)), set.map(byLeft)));
}

/** A bundle's price is for one of each, so no more than a kilogram of a pack is in it. */
function bundles(
  { skus, minor }: { skus: readonly string[]; minor: number },
  dearest: readonly Units[],
  maxSets: number,
): Saving[] | null {
  const counted = ({ left, size }: Units): number => (size > ONE ? proportion(left, ONE, size) : left);
  const parts = skus.map((sku) =>
    take(
      dearest.filter((units) => units.sku === sku).sort((a, b) => counted(b) - counted(a)),
      maxSets,
    ),
  );
  return sets(parts, 1, (set) => {
    const weighted = set.map((units) => ({ units, each: counted(units) }));
    return totalOf(weighted) > minor ? spread(totalOf(weighted) - minor, weighted) : [];
  });
}

/**
 * Makes sets of `size` units from the front of each list, for as long as all have enough. Every unit of a set shares its
 * saving, so returning those that were paid for gains nothing.
 */
function sets(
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
    for (const { units, each } of savingsOn(set)) savings.push({ units: someOf(units, units.count * repeats), each });
    wanted -= repeats;
  }
  return savings;
}

function pop(stack: Units[], count: number): Units[] {
  const units = stack.pop();
  if (!units) return [];
  if (units.count < count) return [units, ...pop(stack, count - units.count)];
  if (units.count > count) stack.push(someOf(units, units.count - count));
  return [someOf(units, count)];
}
