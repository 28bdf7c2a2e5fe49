import {
  ShopperAccountErase,
  ShopperCustomerId,
  ShopperRecordsErase,
} from "../../../generated/operations/subgraphs.ts";
import type { Erasure } from "../../../generated/prisma/privacy/client.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { eraseRows } from "../../../platform/own-data/rows.ts";
import { after, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { walletCache } from "../wallet/contents.ts";
import { addQueuedErasuresToList, addToErasureList } from "./erasure-list.ts";
import { keysOf, TABLES } from "./tables.ts";

/**
 * A request that was in progress when the account ended may still write data. After this time none is still running,
 * and a final pass erases what they wrote.
 */
const FINAL_PASS_AFTER = 2 * MINUTE;
const RETRY_AFTER = 5 * SECOND;
/** A restore can queue thousands of erasures. This limit leaves the store subgraph most of its database connections. */
const AT_ONCE = 4;

/**
 * Stores the request and tries to erase at once. Returns whether every subgraph has done its part. If not,
 * `resumeErasures` retries until they have.
 */
export async function requestErasure(runtime: Runtime, shopperId: string, confirmation: string): Promise<boolean> {
  if (confirmation !== "ERASE") throw new Refusal("INVALID_INPUT", "Type ERASE to confirm.", "confirmation");
  await runtime.db.$transaction(async (tx) => {
    await queueErasures(runtime, tx, [shopperId], after(runtime.clock(), RETRY_AFTER));
    await erasePrivacyRows(runtime, tx, shopperId);
  });
  return erasePass(runtime, { shopperId, accountEndedAt: null }).then(
    () => true,
    () => false,
  );
}

export async function queueErasures(
  runtime: Runtime,
  tx: Transaction,
  shopperIds: string[],
  dueAt: Date,
): Promise<void> {
  const at = runtime.clock();
  const data = shopperIds.map((shopperId) => ({ shopperId, dueAt, listed: true }));
  await tx.erasure.createMany({ data, skipDuplicates: true });
  await addToErasureList(
    runtime,
    tx,
    shopperIds.map((shopperId) => ({ shopperId, at })),
  );
}

export async function resumeErasures(runtime: Runtime, signal: AbortSignal): Promise<void> {
  await addQueuedErasuresToList(runtime);
  for (let more = true; more && !signal.aborted; ) {
    const now = runtime.clock();
    const due = await runtime.db.$queryRaw<Erasure[]>`
      -- Reserves a few erasures that are due, by postponing them. If the pass fails, they become due again.
      UPDATE "Erasure" SET "dueAt" = ${after(now, RETRY_AFTER)} WHERE "shopperId" = ANY(ARRAY(
        SELECT "shopperId" FROM "Erasure" WHERE listed AND "dueAt" <= ${now}
        ORDER BY "dueAt" LIMIT ${AT_ONCE} FOR UPDATE SKIP LOCKED))
      RETURNING *`;
    const passes = await Promise.allSettled(due.map((erasure) => erasePass(runtime, erasure)));
    const failure = passes.find((pass) => pass.status === "rejected");
    if (failure) throw failure.reason;
    more = due.length === AT_ONCE;
  }
}

/**
 * Erases the shopper in every subgraph. Each step can be repeated. The account is erased first, so that the shopper
 * cannot add new data after the other steps.
 */
async function erasePass(
  runtime: Runtime,
  { shopperId, accountEndedAt }: Pick<Erasure, "shopperId" | "accountEndedAt">,
): Promise<void> {
  const { db, peers, clock } = runtime;
  const where = { shopperId };
  const isFinalPass = accountEndedAt && after(accountEndedAt, FINAL_PASS_AFTER) <= clock();
  await ask(peers.identity, ShopperAccountErase, { id: shopperId });
  const endedAt = accountEndedAt ?? clock();
  await db.erasure.updateMany({ where, data: { accountEndedAt: endedAt } });

  await db.$transaction((tx) => erasePrivacyRows(runtime, tx, shopperId));
  await eraseEarlierId(runtime, shopperId);
  await ask(peers.store, ShopperRecordsErase, { id: shopperId });
  if (isFinalPass) await db.erasure.deleteMany({ where });
  else await db.erasure.updateMany({ where, data: { dueAt: after(endedAt, FINAL_PASS_AFTER) } });
}

/**
 * A customer had another shopper id before being linked to an account. Older backups and unfinished imports still use
 * that id, so it is erased too.
 */
async function eraseEarlierId(runtime: Runtime, id: string): Promise<void> {
  const shopperId = (await ask(runtime.peers.store, ShopperCustomerId, { id })).shopperCustomerId;
  if (!shopperId || shopperId === id) return;
  await runtime.db.$transaction(async (tx) => {
    await addToErasureList(runtime, tx, [{ shopperId, at: runtime.clock() }]);
    await erasePrivacyRows(runtime, tx, shopperId);
  });
}

async function erasePrivacyRows(runtime: Runtime, tx: Transaction, shopperId: string): Promise<void> {
  const keys = keysOf(runtime, shopperId);
  // These two tables come first, because every transaction locks them before a lease.
  const { RateLimit, WorkCampaign, ...others } = TABLES;
  await eraseRows(tx, { RateLimit, WorkCampaign }, keys);
  // Locks ended leases too, because a supervisor may be adding an override to one.
  await tx.$executeRaw`SELECT FROM "Lease" WHERE "shopperId" = ${shopperId} ORDER BY id FOR NO KEY UPDATE`;
  await tx.lease.updateMany({
    where: { shopperId, endedAt: null },
    data: { endedAt: runtime.clock(), outcome: "CUT_OFF" },
  });
  await eraseRows(tx, others, keys);
  walletCache(runtime).delete(shopperId);
}
