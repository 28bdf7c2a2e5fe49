// How the chain's ε is shared out. It covers one shopper's part in a day's counts and a week's uplift, over all of one partner's figures.
import type { Scale } from "./noise.ts";

export const DEFAULT_EPSILON = 3;
export const MIN_EPSILON = 0.1;
export const MAX_EPSILON = 10;

/** One set of figures. A shopper adds at most `cap` to all of them together. */
export interface Share {
  fifteenths: number;
  cap: number;
}

/** Six steps are one product's whole way to the till, and two more. */
export const STEPS_PER_DAY = 6;

export const SHARES = {
  CELL: { fifteenths: 2, cap: STEPS_PER_DAY },
  CAMPAIGN: { fifteenths: 2, cap: STEPS_PER_DAY },
  PRODUCT: { fifteenths: 2, cap: STEPS_PER_DAY },
  STORE: { fifteenths: 2, cap: STEPS_PER_DAY },
  /** Scans and offers count here too, as a partner does not know whose they were. */
  SEGMENT: { fifteenths: 2, cap: 10 },
  UPLIFT: { fifteenths: 5, cap: 1 },
} satisfies Record<string, Share>;

/** `epsilon` has at most two decimals. */
export function scaleFor({ fifteenths, cap }: Share, epsilon: number): Scale {
  return { numerator: cap * 15 * 100, denominator: fifteenths * Math.round(epsilon * 100) };
}
