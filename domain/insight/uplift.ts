/** All who were assigned to one side of a campaign, whether or not they took its offer. */
export interface Arm {
  shoppers: number;
  buyers: number;
  spend: number;
  spendSquared: number;
  /** Of the noise in a partner's figures. */
  nonBuyersVariance?: number;
  buyersVariance?: number;
  spendVariance?: number;
}

export interface Estimate {
  value: number;
  /** The ends of the 95% interval. */
  low: number;
  high: number;
}

export interface Uplift {
  verdict: "TOO_EARLY" | "NO_CLEAR_EFFECT" | "INCREASE" | "DECREASE";
  purchaseRate: Estimate | null;
  spendPerShopper: Estimate | null;
}

const Z = 1.959_964;
/** With fewer on either side, a normal interval for something as skewed as spending cannot be trusted. */
const ENOUGH = { shoppers: 100, buyers: 10 };

export function armOf(outcomes: readonly { bought: boolean; spend: number }[]): Arm {
  const arm = { shoppers: outcomes.length, buyers: 0, spend: 0, spendSquared: 0 };
  for (const { bought, spend } of outcomes) {
    arm.buyers += Number(bought);
    arm.spend += spend;
    arm.spendSquared += spend ** 2;
  }
  return arm;
}

/** Noise can make figures impossible. These are the nearest that are not. */
export function possible<Side extends Arm>(arm: Side): Side {
  const shoppers = Math.max(arm.shoppers, 0);
  return { ...arm, shoppers, buyers: Math.min(Math.max(arm.buyers, 0), shoppers) };
}

/** Wilson's interval, widened by the noise. */
function wilson({ shoppers, buyers, buyersVariance = 0, nonBuyersVariance = 0 }: Arm): Estimate {
  const value = buyers / shoppers;
  const centre = (buyers + Z ** 2 / 2) / (shoppers + Z ** 2);
  const half = (Z * Math.sqrt((buyers * (shoppers - buyers)) / shoppers + Z ** 2 / 4)) / (shoppers + Z ** 2);
  const noise = (Z * Math.sqrt((1 - value) ** 2 * buyersVariance + value ** 2 * nonBuyersVariance)) / shoppers;
  return {
    value,
    low: value - Math.hypot(value - centre + half, noise),
    high: value + Math.hypot(centre + half - value, noise),
  };
}

/** Newcombe's interval, which holds for rare purchases too. */
function rateDifference(offered: Arm, control: Arm): Estimate {
  const a = wilson(offered);
  const b = wilson(control);
  const value = a.value - b.value;
  return {
    value,
    low: value - Math.hypot(a.value - a.low, b.high - b.value),
    high: value + Math.hypot(a.high - a.value, b.value - b.low),
  };
}

/** Welch's, as the two sides need not vary alike. */
function meanDifference(offered: Arm, control: Arm): Estimate {
  function varianceOfMean(arm: Arm): number {
    const { shoppers, spend, spendSquared, spendVariance = 0, buyersVariance = 0, nonBuyersVariance = 0 } = arm;
    const sampling = Math.max(spendSquared - spend ** 2 / shoppers, 0) / (shoppers - 1) / shoppers;
    return sampling + (spendVariance + (spend / shoppers) ** 2 * (buyersVariance + nonBuyersVariance)) / shoppers ** 2;
  }
  const value = offered.spend / offered.shoppers - control.spend / control.shoppers;
  const half = Z * Math.sqrt(varianceOfMean(offered) + varianceOfMean(control));
  return { value, low: value - half, high: value + half };
}

/** The verdict is on the purchase rate alone, so that two chances to be fooled do not add up. */
export function upliftOf(offered: Arm, control: Arm): Uplift {
  if (
    [offered, control].some(({ shoppers }) => shoppers < ENOUGH.shoppers) ||
    Math.max(offered.buyers, control.buyers) < ENOUGH.buyers
  ) {
    return { verdict: "TOO_EARLY", purchaseRate: null, spendPerShopper: null };
  }
  const purchaseRate = rateDifference(offered, control);
  const verdict = purchaseRate.low > 0 ? "INCREASE" : purchaseRate.high < 0 ? "DECREASE" : "NO_CLEAR_EFFECT";
  return { verdict, purchaseRate, spendPerShopper: meanDifference(offered, control) };
}
