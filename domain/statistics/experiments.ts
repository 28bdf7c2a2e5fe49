// Differentially private totals for uplift experiments.
//
// Each shopper is put in exactly one bucket, by experiment, by group (offered or control) and by how much they spent.
// Noise is added only to the sizes of the buckets. The numbers of shoppers and buyers, and their spending, are all
// computed from those noisy sizes, so they do not each need a share of ε.
import type { Arm } from "../insight/uplift.ts";
import { sum } from "../money/shares.ts";
import { SHARES } from "./budget.ts";
import { noisyCounts } from "./counts.ts";
import { secureUniform, type Uniform } from "./noise.ts";

export interface Experiment {
  id: string;
  /** One shopper's spending is capped at this, in minor units. The cap must not depend on what anyone spent. */
  spendCap: number;
}

export interface Outcome {
  experimentId: string;
  shopperId: string;
  /** True if the shopper is in the control group. */
  heldOut: boolean;
  bought: boolean;
  spend: number;
}

export interface NoisyArm extends Required<Arm> {
  experimentId: string;
  heldOut: boolean;
}

/** The spending that each bucket of buyers stands for, in eighths of `spendCap`. */
const LEVELS = [0, 1, 2, 4, 8];
const NO_PURCHASE = "none";

const keyOf = (experimentId: string, heldOut: boolean, bucket: number | string): string =>
  `${experimentId} ${heldOut} ${bucket}`;

/** Rounds spending to the level below or above. The choice is random and weighted, so sums are right on average. */
function levelOf(spend: number, spendCap: number, uniform: Uniform): number {
  const eighths = 8 * Math.min(Math.max(Math.round(spend), 0), spendCap);
  const below = LEVELS.findLast((level) => level * spendCap <= eighths) ?? 0;
  const above = LEVELS.find((level) => level * spendCap >= eighths) ?? 8;
  return above > below && uniform((above - below) * spendCap) < eighths - below * spendCap ? above : below;
}

/** Noisy totals for both groups of each of a partner's experiments. Only a shopper's first outcome counts. */
export function noisyArms(
  experiments: readonly Experiment[],
  outcomes: readonly Outcome[],
  epsilon: number,
  uniform: Uniform = secureUniform,
): NoisyArm[] {
  const caps = new Map(experiments.map(({ id, spendCap }) => [id, spendCap]));
  const groups = experiments.flatMap((experiment) => [false, true].map((heldOut) => ({ ...experiment, heldOut })));
  const counts = noisyCounts(
    groups.flatMap(({ id, heldOut }) => [NO_PURCHASE, ...LEVELS].map((bucket) => keyOf(id, heldOut, bucket))),
    outcomes.map(({ experimentId, shopperId, heldOut, bought, spend }) => ({
      shopperId,
      key: keyOf(experimentId, heldOut, bought ? levelOf(spend, caps.get(experimentId) ?? 1, uniform) : NO_PURCHASE),
    })),
    SHARES.UPLIFT,
    epsilon,
    uniform,
  );

  return groups.map(({ id, heldOut, spendCap }) => {
    const { count: nonBuyers = 0, variance = 0 } = counts.get(keyOf(id, heldOut, NO_PURCHASE)) ?? {};
    const buckets = LEVELS.map((level) => ({
      spend: (level * spendCap) / 8,
      size: counts.get(keyOf(id, heldOut, level))?.count ?? 0,
    }));
    const buyers = sum(buckets.map(({ size }) => size));
    return {
      experimentId: id,
      heldOut,
      shoppers: buyers + nonBuyers,
      buyers,
      spend: sum(buckets.map(({ spend, size }) => spend * size)),
      spendSquared: sum(buckets.map(({ spend, size }) => spend ** 2 * size)),
      nonBuyersVariance: variance,
      buyersVariance: variance * buckets.length,
      spendVariance: variance * sum(buckets.map(({ spend }) => spend ** 2)),
    };
  });
}
