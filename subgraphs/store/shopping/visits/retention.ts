import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";

const BATCH_SIZE = 1000;

/**
 * Partners cannot read anything older than this, whether or not its rows have been deleted. The time of deletion would
 * tell them about the shopper: it depends on when the visit ended, and on whether an offer was used.
 */
export function retentionCutoff({ clock, settings }: Runtime): Date {
  return after(clock(), -settings.visitRetentionDays * DAY);
}

/**
 * Deletes finished visits that have passed their retention period, with their exchanges, intents and advice requests,
 * and the offers that expired unused. Receipts and redeemed offers stay, because they are the retailer's accounts.
 */
export async function deleteOldVisits(runtime: Runtime, signal: AbortSignal): Promise<void> {
  const { db } = runtime;
  const cutoff = retentionCutoff(runtime);
  for (let deleted = BATCH_SIZE; deleted === BATCH_SIZE && !signal.aborted; ) {
    deleted = await db.$executeRaw`
      DELETE FROM "Visit" WHERE id IN (SELECT id FROM "Visit" WHERE "endedAt" < ${cutoff} LIMIT ${BATCH_SIZE})`;
  }
  // The idempotency keys of redeemed offers are deleted too. Otherwise a publisher could find out which offers were
  // redeemed by sending a key again.
  await db.$executeRaw`
    WITH deleted_offers AS (
      DELETE FROM "Offer"
      WHERE state = 'EXPIRED' AND "expiresAt" < ${cutoff} AND NOT EXISTS (SELECT FROM "Visit" WHERE id = "visitId")
    )
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM "Offer" WHERE "expiresAt" < ${cutoff})`;
}
