export function sum(amounts: readonly number[]): number {
  return amounts.reduce((total, amount) => total + amount, 0);
}

/** A share of an amount, in hundredths of a percent, rounded half up. */
export function shareOf(minor: number, basisPoints: number): number {
  return Number((BigInt(minor) * BigInt(basisPoints) + 5_000n) / 10_000n);
}

/** Splits an amount in proportion to the weights, by largest remainder, so that the parts add up to it exactly. */
export function allocate(minor: number, weights: readonly number[]): number[] {
  if (minor === 0) return weights.map(() => 0);
  const total = BigInt(sum(weights));
  const exact = weights.map((weight) => BigInt(minor) * BigInt(weight));
  const parts = exact.map((product) => ({ minor: Number(product / total), remainder: Number(product % total) }));
  const leftOver = minor - sum(parts.map((part) => part.minor));
  for (const part of parts.toSorted((a, b) => b.remainder - a.remainder).slice(0, leftOver)) part.minor += 1;
  return parts.map((part) => part.minor);
}
