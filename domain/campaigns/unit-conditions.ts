// A campaign's conditions on the scanned product are copied into its offer. The till checks them again for each unit
// that the offer could cover.
import { z } from "zod";
import type { StockLevel } from "../../generated/schema/types.ts";
import type { Money } from "../money/money.ts";
import { evaluatePartsUsing } from "./expression.ts";
import { type ShoppingOccasion, variablesOf } from "./shopper-conditions.ts";

export const unitConditions = z.object({
  minPrice: z.int().nullable(),
  maxPrice: z.int().nullable(),
  stock: z.enum(["IN_STOCK", "OVERSTOCKED"]).nullable(),
  expression: z.string().nullable(),
  /** The GTIN of the product whose scan led to the offer. */
  scanned: z.string().nullable(),
});

export type UnitConditions = z.infer<typeof unitConditions>;

/** The property to spread into an offer's terms. Empty if the campaign has none of these conditions, as is usual. */
export function unitConditionsOf(
  campaign: Pick<UnitConditions, "stock" | "expression"> & Record<"minPrice" | "maxPrice", Money | null>,
  scanned: string | null = null,
): { unitConditions?: UnitConditions } {
  const { stock, expression } = campaign;
  const conditions = {
    minPrice: campaign.minPrice?.minor ?? null,
    maxPrice: campaign.maxPrice?.minor ?? null,
    stock,
    expression,
  };
  return Object.values(conditions).some((value) => value !== null)
    ? { unitConditions: { ...conditions, scanned } }
    : {};
}

/**
 * Whether a product in the basket meets the conditions. Price limits are checked for every product.
 *
 * For the scanned product, two results from the time of the scan still count: its stock level, and any part of the
 * expression that combines the product with the shopper or the time. Any other product must pass without the shopper or
 * the time, so that a brand cannot learn about the shopper from its bill.
 */
export function meetsUnitConditions(
  { minPrice, maxPrice, stock, expression, scanned }: UnitConditions,
  product: NonNullable<ShoppingOccasion["product"]> & { level: StockLevel | null },
  store: ShoppingOccasion["store"],
): boolean {
  const { gtin, priceMinor, level } = product;
  const wasScanned = gtin === scanned;
  if (minPrice !== null && (priceMinor ?? 0) < minPrice) return false;
  if (maxPrice !== null && (priceMinor ?? 0) > maxPrice) return false;
  if (!wasScanned && stock === "IN_STOCK" && level === "SOLD_OUT") return false;
  if (!wasScanned && stock === "OVERSTOCKED" && level !== "OVERSTOCKED") return false;
  return (
    !expression ||
    evaluatePartsUsing("product", expression, variablesOf({ product, store })).every((holds) => holds ?? wasScanned)
  );
}
