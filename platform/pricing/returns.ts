import { allocate, sum } from "../money/shares.ts";
import { proportion } from "./units.ts";

/** What the shopper still has of a line, and what each discount and rebate still has on it. */
export interface Kept {
  unitMinor: number;
  quantity: number;
  discounts: readonly number[];
  rebates: readonly number[];
}

/**
 * What returning some units refunds, and takes back of each discount and rebate. A line's units count as having cost the
 * same. The refund is rounded down, and the last unit gets what is left, so all of them together refund what was paid.
 */
export function priceReturn(kept: Kept, quantity: number): Pick<Kept, "discounts" | "rebates"> & { refund: number } {
  const takenBack = (shares: readonly number[]): number[] =>
    allocate(sum(shares) - proportion(sum(shares), kept.quantity - quantity, kept.quantity), shares);
  const discounts = takenBack(kept.discounts);
  return { refund: kept.unitMinor * quantity - sum(discounts), discounts, rebates: takenBack(kept.rebates) };
}
