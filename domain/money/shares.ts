// Splits amounts of money with integer arithmetic, so that no minor unit is lost or invented.

export function sum(amounts: readonly number[]): number {
  return amounts.reduce((total, amount) => total + amount, 0);
}

/** `a * b / divisor` as a quotient and a remainder. The result is exact even if `a * b` is not a safe integer. */
function divide(a: number, b: number, divisor: number): { quotient: number; remainder: number } {
  const product = a * b;
  if (Number.isSafeInteger(product)) {
    const remainder = product % divisor;
    return { quotient: (product - remainder) / divisor, remainder };
  }
  const exact = BigInt(a) * BigInt(b);
  return { quotient: Number(exact / BigInt(divisor)), remainder: Number(exact % BigInt(divisor)) };
}

/** `minor * part / whole`, rounded down. */
export function proportion(minor: number, part: number, whole: number): number {
  return divide(minor, part, whole).quotient;
}

/** `minor * part / whole`, rounded half up. */
export function roundedProportion(minor: number, part: number, whole: number): number {
  const { quotient, remainder } = divide(minor, part, whole);
  return 2 * remainder >= whole ? quotient + 1 : quotient;
}

/** A percentage of an amount, rounded half up. `basisPoints` are hundredths of a percent. */
export function shareOf(minor: number, basisPoints: number): number {
  return roundedProportion(minor, basisPoints, 10_000);
}

/** Splits an amount in proportion to the weights. The largest-remainder method makes the parts add up exactly. */
export function allocate(minor: number, weights: readonly number[]): number[] {
  const claims = weights.map((weight) => ({ weight, count: 1 }));
  return allocateAmong(minor, claims).map(({ each, extra }) => each + extra);
}

/**
 * Like `allocate`, but each claim stands for `count` items of equal weight. Every item of a claim gets `each`, and
 * `extra` of the items get one minor unit more.
 */
export function allocateAmong(
  minor: number,
  claims: readonly { weight: number; count: number }[],
): { each: number; extra: number }[] {
  if (minor === 0) return claims.map(() => ({ each: 0, extra: 0 }));
  const total = sum(claims.map(({ weight, count }) => weight * count));
  const parts = claims.map(({ weight, count }) => {
    const { quotient, remainder } = divide(minor, weight, total);
    return { each: quotient, extra: 0, count, remainder };
  });
  let leftOver = minor - sum(parts.map(({ each, count }) => each * count));
  for (const part of leftOver > 0 ? parts.toSorted((a, b) => b.remainder - a.remainder) : []) {
    part.extra = Math.min(leftOver, part.count);
    leftOver -= part.extra;
  }
  return parts;
}
