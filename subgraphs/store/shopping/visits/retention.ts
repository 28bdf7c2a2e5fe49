import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";

const BATCH_SIZE = 1000;

/**
 * What is older than this no longer answers a partner, whether or not its rows have gone. When they go depends on the shopper:
 * on the end of their visit, and on whether they used an offer.
 */
export function retentionCutoff({ clock, settings }: Runtime): Date {
  return after(clock(), -settings.visitRetentionDays * DAY);
}

/**
 * Deletes finished visits that have passed their retention period, with their requests, scans and advice, and the offers
 * that expired unused. Receipts and redeemed offers are the chain's books, and stay.
 */
export async function forgetOldVisits(runtime: Runtime, signal: AbortSignal): Promise<void> {
  const { db } = runtime;
  const cutoff = retentionCutoff(runtime);
  for (let deleted = BATCH_SIZE; deleted === BATCH_SIZE && !signal.aborted; ) {
    deleted = await db.$executeRaw`
      DELETE FROM "Visit" WHERE id IN (SELECT id FROM "Visit" WHERE "endedAt" < ${cutoff} LIMIT ${BATCH_SIZE})`;
  }
  // The keys of redeemed offers go too, or a publisher could tell them by trying a key again.
  await db.$executeRaw`
    WITH unused AS (
      DELETE FROM "Offer" WHERE state = 'EXPIRED' AND "expiresAt" < ${cutoff} AND NOT EXISTS (SELECT FROM "Visit" WHERE id = "visitId")
    )
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM "Offer" WHERE "expiresAt" < ${cutoff})`;
}
