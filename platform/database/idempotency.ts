import { v7 as uuid } from "uuid";
import { sha256 } from "../crypto/secrets.ts";
import { Refusal } from "../errors/refusal.ts";
import type { Sql } from "./sql.ts";

export interface IdempotentRequest {
  /** Names the operation and its caller. The same key in another scope is a different key. */
  scope: string;
  key: string;
  /** The parsed input. A repeated request must have the same input. */
  input: unknown;
}

/**
 * Runs `create` once for each key, and returns the id of the created record, also to every repeated request.
 *
 * Call this inside the transaction that does the work. A concurrent repeat then waits for the outcome, and a refusal
 * leaves the key unused.
 */
export async function idempotently(
  tx: Sql,
  { scope, key, input }: IdempotentRequest,
  create: (id: string) => Promise<unknown>,
): Promise<string> {
  const id = uuid();
  const fingerprint = fingerprintOf(input);
  // The update changes nothing. It is there so that RETURNING gives the existing row.
  const [claim] = await tx.$queryRaw<{ fingerprint: string; resultId: string }[]>`
    INSERT INTO "IdempotencyKey" (scope, key, fingerprint, "resultId") VALUES (${scope}, ${key}, ${fingerprint}, ${id})
    ON CONFLICT (scope, key) DO UPDATE SET key = excluded.key
    RETURNING fingerprint, "resultId"`;

  if (claim?.fingerprint !== fingerprint) throw keyReused();
  if (claim.resultId === id) await create(id);
  return claim.resultId;
}

export const fingerprintOf = (input: unknown): string => sha256(JSON.stringify(input));

export function keyReused(): Refusal {
  return new Refusal(
    "IDEMPOTENCY_KEY_REUSED",
    "This key was used for another request. Send that request again, or use a new key.",
    "idempotencyKey",
  );
}
