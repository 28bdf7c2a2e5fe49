import { after, DAY } from "../../../platform/runtime/clock.ts";
import type { Runtime } from "../runtime.ts";

const BATCH_SIZE = 1000;

/**
 * Deletes finished visits that have passed their retention period, with their requests, scans and advice, and the offers
 * that expired unused. Receipts and redeemed offers are the chain's books, and stay.
 */
export async function forgetOldVisits({ db, clock, settings }: Runtime, signal: AbortSignal): Promise<void> {
  const cutoff = after(clock(), -settings.visitRetentionDays * DAY);
  for (let deleted = BATCH_SIZE; deleted === BATCH_SIZE && !signal.aborted; ) {
    deleted = await db.$executeRaw`
      DELETE FROM "Visit" WHERE id IN (SELECT id FROM "Visit" WHERE "endedAt" < ${cutoff} LIMIT ${BATCH_SIZE})`;
  }
  await db.$executeRaw`
    WITH unused AS (
      DELETE FROM "Offer" WHERE state = 'EXPIRED' AND NOT EXISTS (SELECT FROM "Visit" WHERE id = "visitId") RETURNING id
    )
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM unused)`;
}
