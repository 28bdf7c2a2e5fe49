const noisy = new WeakSet<object>();

/**
 * Marks a value, and every object inside it, as built only from stored noisy figures and from what the partner already
 * knows. A `STATISTIC` field gives a partner only marked values, so a resolver that returns exact counts fails at once.
 */
export function markAsNoisy<Value extends object>(value: Value): Value {
  noisy.add(value);
  for (const part of Object.values(value)) if (typeof part === "object" && part !== null) markAsNoisy(part);
  return value;
}

export function isMarkedAsNoisy(value: unknown): boolean {
  return typeof value === "object" && value !== null && noisy.has(value);
}
