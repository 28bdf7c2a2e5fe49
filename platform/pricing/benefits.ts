import { z } from "zod";
import { shareOf, sum } from "../money/shares.ts";
import { byLine, countOf, leftOn, takeDearest, type Units } from "./units.ts";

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

/** What an amount is taken off, and a percentage is rounded on: each unit, each line, or all that is covered, once. */
export type Scope = "unit" | "line" | "basket";

/** What a benefit would take off some units together. */
export interface Cut {
  units: Units[];
  minor: number;
}

/** The cuts of a benefit on the units that are open to it, and the units that it leaves alone. Null when there are too few. */
export function cutsOf(
  { benefit, scope, maxQuantity = Number.POSITIVE_INFINITY }: { benefit: Benefit; scope: Scope; maxQuantity?: number },
  open: readonly Units[],
  skuOf: (units: Units) => string,
): { cuts: Cut[]; rest: Units[] } | null {
  if (benefit.type === "bundle") {
    const parts = benefit.skus.map((sku) => open.filter((units) => skuOf(units) === sku));
    const sets = Math.min(...parts.map(countOf), maxQuantity);
    const split = parts.map((part) => takeDearest(part, sets));
    const units = split.flatMap(({ taken }) => taken);
    const rest = [
      ...split.flatMap((part) => part.rest),
      ...open.filter((other) => !benefit.skus.includes(skuOf(other))),
    ];
    return sets > 0 ? { cuts: [{ units, minor: Math.max(leftOn(units) - sets * benefit.minor, 0) }], rest } : null;
  }

  if (benefit.type === "multiBuy") {
    const sets = Math.floor(Math.min(countOf(open), maxQuantity) / (benefit.buy + benefit.free));
    const { taken: units, rest } = takeDearest(open, sets * (benefit.buy + benefit.free));
    // The cheapest are the free ones. All in the set share the saving, so returning those that were paid for gains nothing.
    return sets > 0 ? { cuts: [{ units, minor: leftOn(takeDearest(units, sets * benefit.buy).rest) }], rest } : null;
  }

  const { taken, rest } = takeDearest(open, maxQuantity);
  const offEach = (units: Units[], off: (group: Units) => number): number => sum(units.map(off));
  const cuts = (scope === "basket" ? [taken] : byLine(taken)).map((units): Cut => {
    if (benefit.type === "percent") return { units, minor: shareOf(leftOn(units), benefit.basisPoints) };
    if (benefit.type === "fixedPrice")
      return { units, minor: offEach(units, ({ left, count }) => Math.max(left - count * benefit.minor, 0)) };
    if (scope === "unit")
      return { units, minor: offEach(units, ({ left, count }) => Math.min(left, count * benefit.minor)) };
    return { units, minor: Math.min(leftOn(units), benefit.minor) };
  });
  return { cuts, rest };
}
