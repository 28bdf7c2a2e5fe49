/** An idempotency key. `crypto.randomUUID` would need HTTPS. */
export function newIdempotencyKey(): string {
  return crypto.getRandomValues(new BigUint64Array(2)).join("-");
}
