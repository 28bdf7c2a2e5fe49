// Estimates a campaign's uplift. It compares the shoppers who were offered something with the control group, and gives
// the difference in purchase rate and in spending, each with a 95% confidence interval. A partner's figures contain
// privacy noise, which makes the intervals wider.

/** Totals for one group of an experiment, offered or control. It includes shoppers who did not use the offer. */
export interface Arm {
  shoppers: number;
  buyers: number;
  spend: number;
  spendSquared: number;
  /** The variances of the privacy noise in a partner's figures. Exact figures have none. */
  nonBuyersVariance?: number;
  buyersVariance?: number;
  spendVariance?: number;
}

interface Estimate {
  value: number;
  /** The bounds of the 95% confidence interval. */
  low: number;
  high: number;
}

export interface Uplift {
  verdict: "TOO_EARLY" | "NO_CLEAR_EFFECT" | "INCREASE" | "DECREASE";
  purchaseRate: Estimate | null;
  spendPerShopper: Estimate | null;
}

/** A 95% interval reaches this many standard deviations to each side. */
const Z = 1.959_964;
/**
 * Spending is skewed, so a normal interval cannot be trusted for small groups. Both groups need this many shoppers, and
 * at least one group needs this many buyers.
 */
const MIN_SAMPLE = { shoppers: 100, buyers: 10 };

export function armOf(outcomes: readonly { bought: boolean; spend: number }[]): Arm {
  const arm = { shoppers: outcomes.length, buyers: 0, spend: 0, spendSquared: 0 };
  for (const { bought, spend } of outcomes) {
    arm.buyers += Number(bought);
    arm.spend += spend;
    arm.spendSquared += spend ** 2;
  }
  return arm;
}

/** Noise can give impossible counts, such as more buyers than shoppers. This returns the nearest possible counts. */
export function clampArm<Side extends Arm>(arm: Side): Side {
  const shoppers = Math.max(arm.shoppers, 0);
  return { ...arm, shoppers, buyers: Math.min(Math.max(arm.buyers, 0), shoppers) };
}

/** One group's purchase rate with Wilson's score interval, widened by the privacy noise. */
function wilson({ shoppers, buyers, buyersVariance = 0, nonBuyersVariance = 0 }: Arm): Estimate {
  const value = buyers / shoppers;
  const centre = (buyers + Z ** 2 / 2) / (shoppers + Z ** 2);
  const halfWidth = (Z * Math.sqrt((buyers * (shoppers - buyers)) / shoppers + Z ** 2 / 4)) / (shoppers + Z ** 2);
  const noise = (Z * Math.sqrt((1 - value) ** 2 * buyersVariance + value ** 2 * nonBuyersVariance)) / shoppers;
  return {
    value,
    low: value - Math.hypot(value - centre + halfWidth, noise),
    high: value + Math.hypot(centre + halfWidth - value, noise),
  };
}

/** The difference in purchase rate, with Newcombe's interval. That interval is valid even if purchases are rare. */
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

/** The difference in spending per shopper. As in Welch's test, the two groups may have different variances. */
function meanDifference(offered: Arm, control: Arm): Estimate {
  function varianceOfMean(arm: Arm): number {
    const { shoppers, spend, spendSquared, spendVariance = 0, buyersVariance = 0, nonBuyersVariance = 0 } = arm;
    const sampling = Math.max(spendSquared - spend ** 2 / shoppers, 0) / (shoppers - 1) / shoppers;
    return sampling + (spendVariance + (spend / shoppers) ** 2 * (buyersVariance + nonBuyersVariance)) / shoppers ** 2;
  }
  const value = offered.spend / offered.shoppers - control.spend / control.shoppers;
  const halfWidth = Z * Math.sqrt(varianceOfMean(offered) + varianceOfMean(control));
  return { value, low: value - halfWidth, high: value + halfWidth };
}

/** The verdict uses only the purchase rate. Testing the spending too would raise the chance of a false positive. */
export function upliftOf(offered: Arm, control: Arm): Uplift {
  if (
    [offered, control].some(({ shoppers }) => shoppers < MIN_SAMPLE.shoppers) ||
    Math.max(offered.buyers, control.buyers) < MIN_SAMPLE.buyers
  ) {
    return { verdict: "TOO_EARLY", purchaseRate: null, spendPerShopper: null };
  }
  const purchaseRate = rateDifference(offered, control);
  return { verdict: verdictFor(purchaseRate), purchaseRate, spendPerShopper: meanDifference(offered, control) };
}

function verdictFor({ low, high }: Estimate): Uplift["verdict"] {
  if (low > 0) return "INCREASE";
  return high < 0 ? "DECREASE" : "NO_CLEAR_EFFECT";
}
