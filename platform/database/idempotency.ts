import { v7 as uuid } from "uuid";
import { sha256 } from "../crypto/secrets.ts";
import { Refusal } from "../errors/refusal.ts";
import type { Sql } from "./sql.ts";

export interface IdempotentRequest {
  /** The operation and its caller. A key means nothing outside its scope. */
  scope: string;
  key: string;
  /** The parsed input. A repeat must have the same. */
  input: unknown;
}

/**
 * Runs `create` once for a key, and returns the id of what it made, then and on every repeat. It belongs in the
 * transaction that does the work: a repeat that comes meanwhile waits for the outcome, and a refusal leaves the key unused.
 */
export async function idempotently(
  tx: Sql,
  { scope, key, input }: IdempotentRequest,
  create: (id: string) => Promise<unknown>,
): Promise<string> {
  const id = uuid();
  const fingerprint = fingerprintOf(input);
  // The update changes nothing. It makes the statement return the earlier row.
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
