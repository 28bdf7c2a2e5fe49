import { allocate, proportion, sum } from "../money/shares.ts";

/**
 * The part of a line that the shopper has not returned: its quantity, its amount before discounts, and the remaining
 * amount of each discount and rebate.
 */
export interface Kept {
  quantity: number;
  minor: number;
  discounts: readonly number[];
  rebates: readonly number[];
}

/**
 * Computes the part of a line that a return takes back. The refund is the result's `minor` minus its `discounts`.
 *
 * Every unit of a line is treated as having cost the same. Each refund is rounded down, and the last return gets the
 * remainder, so the refunds add up to exactly what was paid.
 */
export function priceReturn(kept: Kept, quantity: number): Kept {
  if (quantity === kept.quantity) return kept;
  const takenBack = (shares: readonly number[]): number[] =>
    allocate(sum(shares) - proportion(sum(shares), kept.quantity - quantity, kept.quantity), shares);
  const discounts = takenBack(kept.discounts);
  const refund = proportion(kept.minor - sum(kept.discounts), quantity, kept.quantity);
  return { quantity, minor: refund + sum(discounts), discounts, rebates: takenBack(kept.rebates) };
}
