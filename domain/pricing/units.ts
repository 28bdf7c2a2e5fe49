import { allocate, allocateAmong, sum } from "../money/shares.ts";
import { ONE } from "./quantity.ts";

/** A line of a basket, with only what pricing needs. */
export interface Line {
  /** The same for all lines of one product. */
  sku: string;
  /** The amount of the whole line, before offers. */
  minor: number;
  /** The number of units: pieces, or packs of something that is sold by measure. */
  count: number;
  /** The quantity in one pack, in millionths of the priced unit: 500,000 is half a kilogram. The default is `ONE`. */
  size?: number;
}

/**
 * A group of identical units on one line. The amounts are per unit. Pricing works on groups, so a line of 9,999 units
 * takes no more work than a line of two.
 */
export interface Units {
  /** The index of their line. */
  readonly line: number;
  readonly sku: string;
  readonly size: number;
  readonly count: number;
  readonly price: number;
  /** What is left to pay, after the discounts so far. */
  readonly left: number;
  /** The sources of the discounts that these units have received so far. */
  readonly sources: readonly string[];
}

/** A group of units, and the amount taken off each unit. */
export interface Saving {
  units: Units;
  each: number;
}

export const countOf = (units: readonly Units[]): number => sum(units.map(({ count }) => count));
export const leftToPay = (units: readonly Units[]): number => sum(units.map(({ left, count }) => left * count));
export const totalOf = (savings: readonly Saving[]): number =>
  sum(savings.map(({ units, each }) => units.count * each));

/** A copy with a different count. The fields are listed because object spread would dominate the search's time. */
export function withCount({ line, sku, size, price, left, sources }: Units, count: number): Units {
  return { line, sku, size, count, price, left, sources };
}

/** Splits a line into units. If the amount does not divide evenly, some units cost one minor unit more. */
export function unitsOf({ sku, minor, count, size = ONE }: Line, line: number): Units[] {
  const dearer = minor % count;
  const price = (minor - dearer) / count;
  return [
    { line, sku, size, count: dearer, price: price + 1, left: price + 1, sources: [] },
    { line, sku, size, count: count - dearer, price, left: price, sources: [] },
  ].filter((units) => units.count > 0);
}

/** Sorts the units with the most left to pay first. Returns zero only for identical units. */
export function dearestFirst(a: Units, b: Units): number {
  return b.left - a.left || a.line - b.line || b.price - a.price || compareLists(a.sources, b.sources);
}

function compareLists(a: readonly string[], b: readonly string[]): number {
  const at = a.findIndex((item, index) => item !== b[index]);
  if (at < 0) return a.length - b.length;
  return (a[at] ?? "") < (b[at] ?? "") ? -1 : 1;
}

/** The first `count` units. */
export function take(units: readonly Units[], count: number): Units[] {
  const taken: Units[] = [];
  let wanted = count;
  for (const group of units) {
    if (wanted <= 0) break;
    taken.push(group.count <= wanted ? group : withCount(group, wanted));
    wanted -= group.count;
  }
  return taken;
}

/** Merges groups of identical units, and drops groups whose counts add up to zero. */
export function merged(units: readonly Units[]): Units[] {
  const joined: Units[] = [];
  for (const group of units.toSorted(dearestFirst)) {
    const last = joined.at(-1);
    if (last && dearestFirst(last, group) === 0) joined[joined.length - 1] = withCount(last, last.count + group.count);
    else joined.push(group);
  }
  return joined.filter(({ count }) => count > 0);
}

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Splits an amount in proportion to `each`, by largest remainder: first between lines, then within each line. */
export function spread(minor: number, weighted: readonly Saving[]): Saving[] {
  const inOrder = weighted.toSorted(
    (a, b) => a.units.line - b.units.line || dearestFirst(a.units, b.units) || b.each - a.each,
  );
  const lines = groupBy(inOrder, ({ units }) => units.line);
  const ofLines = allocate(minor, lines.map(totalOf));
  const savings: Saving[] = [];
  for (const [place, line] of lines.entries()) {
    const claims = line.map(({ units, each }) => ({ weight: each, count: units.count }));
    const parts = allocateAmong(ofLines[place] ?? 0, claims);
    for (const [at, { units }] of line.entries()) {
      const { each = 0, extra = 0 } = parts[at] ?? {};
      if (extra > 0) savings.push({ units: withCount(units, extra), each: each + 1 });
      if (extra < units.count) savings.push({ units: withCount(units, units.count - extra), each });
    }
  }
  return savings;
}
