// Exact discrete Laplace noise, by algorithms 1 and 2 of Canonne, Kamath and Steinke, "The Discrete Gaussian for Differential
// Privacy" (2020). Only whole numbers take part: the gaps between floating-point values would give the true figure away.
import { randomInt } from "node:crypto";

/** A whole number from 0 up to, but not including, `limit`. Only tests pass anything but `randomInt`. */
export type Uniform = (limit: number) => number;

export const secureUniform: Uniform = (limit) => randomInt(limit);

/** The sensitivity over ε, as a fraction of whole numbers. */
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

/** The probability of `x` is proportional to exp(-|x| / scale). */
export function discreteLaplace({ numerator, denominator }: Scale, uniform: Uniform = secureUniform): number {
  for (;;) {
    const remainder = uniform(numerator);
    if (!bernoulliExp(remainder, numerator, uniform)) continue;
    let quotient = 0;
    while (bernoulliExp(1, 1, uniform)) quotient++;
    const size = Math.floor((remainder + numerator * quotient) / denominator);
    if (uniform(2) === 0) return size;
    // Zero must not come twice as often, once with each sign.
    if (size > 0) return -size;
  }
}

export function varianceOf({ numerator, denominator }: Scale): number {
  const ratio = Math.exp(-denominator / numerator);
  return (2 * ratio) / (1 - ratio) ** 2;
}
