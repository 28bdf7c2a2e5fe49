import { sum } from "../money/shares.ts";

/** Some units of one line, all with the same discounts on them so far. */
export interface Units {
  /** The index of their line. */
  readonly line: number;
  readonly count: number;
  /** What is left to pay for them together. */
  readonly left: number;
  readonly sources: readonly string[];
}

export const countOf = (units: readonly Units[]): number => sum(units.map(({ count }) => count));
export const leftOn = (units: readonly Units[]): number => sum(units.map(({ left }) => left));

/** Parts the `count` units with the most left to pay from the rest. No minor unit is lost in parting a group. */
export function takeDearest(units: readonly Units[], count: number): { taken: Units[]; rest: Units[] } {
  const [taken, rest]: [Units[], Units[]] = [[], []];
  let wanted = count;
  for (const group of units.toSorted((a, b) => b.left / b.count - a.left / a.count)) {
    if (wanted >= group.count) taken.push(group);
    else if (wanted <= 0) rest.push(group);
    else {
      const left = group.left - proportion(group.left, group.count - wanted, group.count);
      taken.push({ ...group, count: wanted, left });
      rest.push({ ...group, count: group.count - wanted, left: group.left - left });
    }
    wanted -= group.count;
  }
  return { taken, rest };
}

/** `part` in `whole` of an amount, rounded down. */
export function proportion(minor: number, part: number, whole: number): number {
  return Number((BigInt(minor) * BigInt(part)) / BigInt(whole));
}

export function byLine(units: readonly Units[]): Units[][] {
  const lines = new Map<number, Units[]>();
  for (const group of units) lines.set(group.line, [...(lines.get(group.line) ?? []), group]);
  return [...lines].sort(([a], [b]) => a - b).map(([, groups]) => groups);
}
