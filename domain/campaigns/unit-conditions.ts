// A campaign's conditions on the scanned product go with its offer, and hold again for each unit at the till.
import { z } from "zod";
import type { StockLevel } from "../../generated/schema/types.ts";
import type { Money } from "../money/money.ts";
import { conditionsOn } from "./expression.ts";
import { type Moment, variablesOf } from "./shopper-conditions.ts";

export const unitConditions = z.object({
  minPrice: z.int().nullable(),
  maxPrice: z.int().nullable(),
  stock: z.enum(["IN_STOCK", "OVERSTOCKED"]).nullable(),
  expression: z.string().nullable(),
  /** The GTIN that the offer answered. */
  scanned: z.string().nullable(),
});

export type UnitConditions = z.infer<typeof unitConditions>;

/** What to add to an offer's terms: nothing, for most campaigns. */
export function unitConditionsOf(
  given: Pick<UnitConditions, "stock" | "expression"> & Record<"minPrice" | "maxPrice", Money | null>,
  scanned: string | null = null,
): { unitConditions?: UnitConditions } {
  const { stock, expression } = given;
  const conditions = {
    minPrice: given.minPrice?.minor ?? null,
    maxPrice: given.maxPrice?.minor ?? null,
    stock,
    expression,
  };
  return Object.values(conditions).some((value) => value !== null)
    ? { unitConditions: { ...conditions, scanned } }
    : {};
}

/**
 * The scanned product keeps what it was found to be at the scan: its stock, and whatever an expression asks of it together
 * with the shopper or the time. Any other must pass without those, so a brand learns nothing of the shopper from its bill.
 */
export function meetsUnitConditions(
  { minPrice, maxPrice, stock, expression, scanned }: UnitConditions,
  product: NonNullable<Moment["product"]> & { level: StockLevel | null },
  store: Moment["store"],
): boolean {
  const { gtin, priceMinor, level } = product;
  const wasScanned = gtin === scanned;
  if (minPrice !== null && (priceMinor ?? 0) < minPrice) return false;
  if (maxPrice !== null && (priceMinor ?? 0) > maxPrice) return false;
  if (!wasScanned && stock === "IN_STOCK" && level === "SOLD_OUT") return false;
  if (!wasScanned && stock === "OVERSTOCKED" && level !== "OVERSTOCKED") return false;
  return (
    !expression ||
    conditionsOn("product", expression, variablesOf({ product, store })).every((holds) => holds ?? wasScanned)
  );
}
