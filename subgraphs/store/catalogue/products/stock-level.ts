import type { Stock } from "../../../../generated/prisma/store/client.ts";
import type { StockLevel } from "../../../../generated/schema/store.ts";

const MAX_LOW_QUANTITY = 3;

export function stockLevelOf({ quantity, overstockAbove }: Pick<Stock, "quantity" | "overstockAbove">): StockLevel {
  if (quantity <= 0) return "SOLD_OUT";
  if (overstockAbove !== null && quantity > overstockAbove) return "OVERSTOCKED";
  return quantity <= MAX_LOW_QUANTITY ? "LOW" : "IN_STOCK";
}
