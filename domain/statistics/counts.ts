import { type Share, scaleFor } from "./budget.ts";
import { discreteLaplace, secureUniform, type Uniform, varianceOf } from "./noise.ts";

/** One thing that a shopper did, and the figure that it counts in. */
export interface Contribution {
  shopperId: string;
  key: string;
}

export interface NoisyCount {
  /** It may be negative. Cutting it off here would make every sum too large. */
  count: number;
  variance: number;
}

/**
 * A noisy count for each key. The keys must follow from what the reader knows already, or the presence of one would tell.
 * What has no key is dropped, and so is what a shopper adds beyond the cap, so put first what matters most.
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

/** A sum of noisy counts as it is shown: within what is possible, and with its 95% margin of error. */
export function shown({ count, variance }: NoisyCount, most: number): { value: number; margin: number } {
  return { value: Math.min(Math.max(count, 0), most), margin: Math.min(Math.ceil(2 * Math.sqrt(variance)), most) };
}
