// A seeker is a shopper who has agreed to be recognised. The table is also the queue of those to look at again.
import type { Vault } from "../../../../platform/crypto/vault.ts";
import { ADVISORY_LOCK } from "../../../../platform/database/locks.ts";
import type { Transaction } from "../../runtime.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { consentsWithoutWallet } from "./without-wallet.ts";

/** It takes the lock on the shopper's choices, so the answer holds until the transaction ends. */
export async function consentsToMatching(tx: Transaction, vault: Vault, shopperId: string): Promise<boolean> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.choices}::int, hashtext(${shopperId}))`;
  const choices = await tx.choice.findMany({ where: { shopperId } });
  const use = { purpose: "IDENTIFICATION", category: "REGISTRATIONS", recipient: {} };
  return consentsWithoutWallet(vault, await vocabularyOf(tx), choices, use, "lasting");
}

/** Belongs in each transaction that changes a shopper's choices, details or links. A withdrawal takes the links with it at once. */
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

/** A rejection stands for good. */
export async function removeLinks(tx: Transaction, shopperId: string): Promise<void> {
  await tx.identityLink.deleteMany({ where: { shopperId, state: { not: "REJECTED" } } });
}
