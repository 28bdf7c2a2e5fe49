// Differentially private counts. Each shopper's contributions are capped, which limits how much one person can change
// the counts. Each count then gets random noise that is large enough to hide a change of that size.
import { type Share, scaleFor } from "./budget.ts";
import { discreteLaplace, secureUniform, type Uniform, varianceOf } from "./noise.ts";

/** One action of a shopper, and the key of the count that it adds to. */
export interface Contribution {
  shopperId: string;
  key: string;
}

export interface NoisyCount {
  /** May be negative. Clamping it to zero here would make sums of counts too large on average. */
  count: number;
  variance: number;
}

/**
 * Returns a noisy count for each key. The keys must come from what the partner already knows. Otherwise, the mere
 * presence of a key would reveal that a shopper did something.
 *
 * A contribution is dropped if its key is not in `keys`, or if its shopper has reached the cap. So put the most
 * important contributions first.
 */
export function noisyCounts(
  keys: Iterable<string>,
  contributions: readonly Contribution[],
  share: Share,
  epsilon: number,
  uniform: Uniform = secureUniform,
): Map<string, NoisyCount> {
  const scale = scaleFor(share, epsilon);
  const variance = varianceOf(scale);
  const counts = new Map([...keys].map((key) => [key, { count: discreteLaplace(scale, uniform), variance }]));
  const added = new Map<string, number>();
  for (const { shopperId, key } of contributions) {
    const figure = counts.get(key);
    const soFar = added.get(shopperId) ?? 0;
    if (!figure || soFar === share.cap) continue;
    added.set(shopperId, soFar + 1);
    figure.count++;
  }
  return counts;
}

/** Prepares a noisy count for display: clamps it between 0 and `most`, and adds its 95% margin of error. */
export function countForDisplay({ count, variance }: NoisyCount, most: number): { value: number; margin: number } {
  return { value: Math.min(Math.max(count, 0), most), margin: Math.min(Math.ceil(2 * Math.sqrt(variance)), most) };
}
