// Keeps record matching in step with a shopper's consent. The `Seeker` table has a row for each shopper who consents to
// matching. It is also the work queue of identification/identify.ts: a row with `dueAt` needs matching again.
import type { Vault } from "../../../../platform/crypto/vault.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import type { Transaction } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { consentsWithoutWallet } from "./without-wallet.ts";

/** Locks the shopper's choices, so the answer stays true until the transaction ends. */
export async function consentsToMatching(tx: Transaction, vault: Vault, shopperId: string): Promise<boolean> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.consentChoices}::int, hashtext(${shopperId}))`;
  const choices = await tx.choice.findMany({ where: { shopperId } });
  const use = { purpose: "IDENTIFICATION", category: "REGISTRATIONS", recipient: {} };
  return consentsWithoutWallet(vault, await vocabularyOf(tx), choices, use, "lasting");
}

/**
 * Queues the shopper for record matching. If they do not consent to it, their links are removed at once. Call this in
 * every transaction that changes a shopper's choices, details or links.
 */
export async function requeueMatching(tx: Transaction, vault: Vault, shopperId: string, now: Date): Promise<void> {
  const where = { shopperId };
  const update = { revision: { increment: 1 }, dueAt: now };
  if (await consentsToMatching(tx, vault, shopperId)) {
    await tx.seeker.upsert({ where, create: { shopperId, dueAt: now }, update });
  } else {
    await removeLinks(tx, shopperId);
    await tx.seeker.updateMany({ where, data: { ...update, keys: [] } });
  }
}

/** Keeps rejected links, so that those pairs are never linked again. */
export async function removeLinks(tx: Transaction, shopperId: string): Promise<void> {
  await tx.identityLink.deleteMany({ where: { shopperId, state: { not: "REJECTED" } } });
}
