const noisy = new WeakSet<object>();

/**
 * Vouches that a value, with all that is in it, was made only of stored noisy figures and of what its partner knows anyway.
 * A field of the class `STATISTIC` gives a partner nothing else, so a resolver that counts for itself fails at once.
 */
export function fromNoisyFigures<Value extends object>(value: Value): Value {
  noisy.add(value);
  for (const part of Object.values(value)) if (typeof part === "object" && part !== null) fromNoisyFigures(part);
  return value;
}

export function isFromNoisyFigures(value: unknown): boolean {
  return typeof value === "object" && value !== null && noisy.has(value);
}
