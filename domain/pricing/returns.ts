import { allocate, proportion, sum } from "../money/shares.ts";

/** What the shopper still has of a line: how much, its amount, and what each discount and rebate still has on it. */
export interface Kept {
  quantity: number;
  minor: number;
  discounts: readonly number[];
  rebates: readonly number[];
}

/**
 * The part of a line that a return takes back. Its refund is `minor` less `discounts`. All of a line counts as having cost
 * the same. The refund is rounded down, and the last return gets what is left, so all of them together refund what was paid.
 */
export function priceReturn(kept: Kept, quantity: number): Kept {
  if (quantity === kept.quantity) return kept;
  const takenBack = (shares: readonly number[]): number[] =>
    allocate(sum(shares) - proportion(sum(shares), kept.quantity - quantity, kept.quantity), shares);
  const discounts = takenBack(kept.discounts);
  const refund = proportion(kept.minor - sum(kept.discounts), quantity, kept.quantity);
  return { quantity, minor: refund + sum(discounts), discounts, rebates: takenBack(kept.rebates) };
}
