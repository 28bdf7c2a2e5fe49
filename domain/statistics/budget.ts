// Divides the privacy budget ε between a partner's statistics. A smaller ε means more noise and more privacy.
//
// The retailer's ε covers one shopper's effect on one day's counts and one week's uplift, over all of one partner's
// figures. The privacy costs of separate statistics add up, so each gets a share of ε, and the shares must total 15
// fifteenths. docs/statistics.md states the guarantee.
import type { Scale } from "./noise.ts";

export const DEFAULT_EPSILON = 3;
export const MIN_EPSILON = 0.1;
export const MAX_EPSILON = 10;

/** The budget of one set of figures. One shopper adds at most `cap` to all those figures together. */
export interface Share {
  fifteenths: number;
  cap: number;
}

/** A step is one counted action. Six cover one product all the way to the till, with two to spare. */
export const STEPS_PER_DAY = 6;

export const SHARES = {
  CELL: { fifteenths: 2, cap: STEPS_PER_DAY },
  CAMPAIGN: { fifteenths: 2, cap: STEPS_PER_DAY },
  PRODUCT: { fifteenths: 2, cap: STEPS_PER_DAY },
  STORE: { fifteenths: 2, cap: STEPS_PER_DAY },
  /** The cap is higher because scans and offers count here too: a partner does not know which segment they are in. */
  SEGMENT: { fifteenths: 2, cap: 10 },
  UPLIFT: { fifteenths: 5, cap: 1 },
} satisfies Record<string, Share>;

/** The scale of the noise: `cap` divided by this share of ε. `epsilon` must have at most two decimals. */
export function scaleFor({ fifteenths, cap }: Share, epsilon: number): Scale {
  return { numerator: cap * 15 * 100, denominator: fifteenths * Math.round(epsilon * 100) };
}
