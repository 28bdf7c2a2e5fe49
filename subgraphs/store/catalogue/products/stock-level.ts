import type { Stock } from "../../../../generated/prisma/store/client.ts";
import type { StockLevel } from "../../../../generated/schema/store.ts";

const FEW = 3;

export function levelOf({ quantity, overstockAbove }: Pick<Stock, "quantity" | "overstockAbove">): StockLevel {
  if (quantity <= 0) return "SOLD_OUT";
  if (overstockAbove !== null && quantity > overstockAbove) return "OVERSTOCKED";
  return quantity <= FEW ? "LOW" : "IN_STOCK";
}
