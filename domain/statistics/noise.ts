// Samples discrete Laplace noise exactly, with algorithms 1 and 2 of Canonne, Kamath and Steinke, "The Discrete
// Gaussian for Differential Privacy" (2020). Sampling uses only integers, because the gaps between floating-point
// values could reveal the true count.
import { randomInt } from "node:crypto";

/** Returns a random integer from 0 up to, but not including, `limit`. Only tests replace `secureUniform`. */
export type Uniform = (limit: number) => number;

export const secureUniform: Uniform = (limit) => randomInt(limit);

/** The scale of the noise as a fraction of integers: the most that one shopper can add, divided by ε. */
export interface Scale {
  numerator: number;
  denominator: number;
}

/** True with the probability exp(-numerator / denominator), for a fraction from 0 to 1. */
function bernoulliExp(numerator: number, denominator: number, uniform: Uniform): boolean {
  let trials = 1;
  while (uniform(denominator * trials) < numerator) trials++;
  return trials % 2 === 1;
}

/** Returns a random integer `x`, with a probability proportional to exp(-|x| / scale). */
export function discreteLaplace({ numerator, denominator }: Scale, uniform: Uniform = secureUniform): number {
  for (;;) {
    // Draw a geometric value in two parts, a remainder and a quotient. Then scale it down and pick a sign.
    const remainder = uniform(numerator);
    if (!bernoulliExp(remainder, numerator, uniform)) continue;
    let quotient = 0;
    while (bernoulliExp(1, 1, uniform)) quotient++;
    const size = Math.floor((remainder + numerator * quotient) / denominator);
    if (uniform(2) === 0) return size;
    // Reject "minus zero". Otherwise zero would be drawn twice as often as it should be.
    if (size > 0) return -size;
  }
}

export function varianceOf({ numerator, denominator }: Scale): number {
  const ratio = Math.exp(-denominator / numerator);
  return (2 * ratio) / (1 - ratio) ** 2;
}
