import { allocate, shareOf, sum } from "../money/shares.ts";
import { type Benefit, cutsOf, type Scope } from "./benefits.ts";
import { byLine, leftOn, type Units } from "./units.ts";

export interface Line {
  sku: string;
  unitMinor: number;
  quantity: number;
}

export interface Discount {
  benefit: Benefit;
  scope: Scope;
  /** What it covers. Without it, everything. */
  skus?: ReadonlySet<string>;
  /** How much must be left to pay on what it covers. */
  minSpend?: number;
  /** The most units that it applies to. For a bundle, the most sets. */
  maxQuantity?: number;
  /** The most that it takes off. */
  maxMinor?: number;
  /** The most that it takes off, in hundredths of a percent of the shelf price of its units. */
  maxShare?: number;
  /** Discounts of one source do not stack on a unit. */
  source?: string;
}

export type Obstacle =
  "NOT_IN_BASKET" | "TOO_FEW" | "BELOW_THRESHOLD" | "DOES_NOT_STACK" | "NOTHING_LEFT" | "BETTER_OFFER";

/** `shares` has what it takes off each line. */
export type Outcome = { applied: true; minor: number; shares: number[] } | { applied: false; because: Obstacle };

export function unitsOf(lines: readonly Line[]): Units[] {
  return lines.map(({ unitMinor, quantity }, line) => ({
    line,
    count: quantity,
    left: unitMinor * quantity,
    sources: [],
  }));
}

/** Applies one discount to what is left. One that does not apply leaves the basket as it was. */
export function apply(
  discount: Discount,
  lines: readonly Line[],
  basket: readonly Units[],
): { outcome: Outcome; basket: readonly Units[] } {
  const { skus, source, minSpend = 0, maxMinor = Number.POSITIVE_INFINITY, maxShare = 10_000 } = discount;
  const refuse = (because: Obstacle): ReturnType<typeof apply> => ({ outcome: { applied: false, because }, basket });
  const skuOf = ({ line }: Units): string => lines[line]?.sku ?? "";
  const covers = (units: Units): boolean => skus?.has(skuOf(units)) ?? true;
  const isOpen = (units: Units): boolean => covers(units) && !(source !== undefined && units.sources.includes(source));

  const [covered, open] = [basket.filter(covers), basket.filter(isOpen)];
  if (covered.length === 0) return refuse("NOT_IN_BASKET");
  if (open.length === 0) return refuse("DOES_NOT_STACK");
  if (leftOn(covered) < minSpend) return refuse("BELOW_THRESHOLD");
  const { cuts, rest } = cutsOf(discount, open, skuOf) ?? {};
  if (!cuts || !rest) return refuse(cutsOf(discount, covered, skuOf) ? "DOES_NOT_STACK" : "TOO_FEW");

  const shelf = sum(cuts.flatMap(({ units }) => units.map(({ line, count }) => (lines[line]?.unitMinor ?? 0) * count)));
  const minor = Math.min(sum(cuts.map((cut) => cut.minor)), maxMinor, shareOf(shelf, maxShare));
  if (minor === 0) return refuse("NOTHING_LEFT");

  const shares = lines.map(() => 0);
  const discounted = spread(minor, cuts, (cut) => cut.minor)
    .flatMap(([cut, part]) => spread(part, byLine(cut.units), leftOn))
    .flatMap(([ofLine, part]) => spread(part, ofLine, ({ left }) => left))
    .map(([units, part]): Units => {
      shares[units.line] = (shares[units.line] ?? 0) + part;
      return {
        ...units,
        left: units.left - part,
        sources: source === undefined ? units.sources : [...units.sources, source],
      };
    });
  return {
    outcome: { applied: true, minor, shares },
    basket: [...basket.filter((units) => !isOpen(units)), ...rest, ...discounted],
  };
}

function spread<Item>(minor: number, items: readonly Item[], weightOf: (item: Item) => number): [Item, number][] {
  const parts = allocate(minor, items.map(weightOf));
  return items.map((item, index) => [item, parts[index] ?? 0]);
}
