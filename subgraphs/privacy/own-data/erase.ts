import { ShopperAccountErase, ShopperRecordsErase } from "../../../generated/operations/subgraphs.ts";
import type { Erasure } from "../../../generated/prisma/privacy/client.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { eraseRows } from "../../../platform/own-data/rows.ts";
import { after, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { keysOf, TABLES } from "./tables.ts";

/** A request that was under way when the account ended may still write. By now none is, and a last pass sweeps up. */
const SETTLING = 2 * MINUTE;
const RETRY = 5 * SECOND;

/** Once the request is stored, it is carried through. Returns whether every subgraph has been reached yet. */
export async function requestErasure(runtime: Runtime, shopperId: string, confirmation: string): Promise<boolean> {
  if (confirmation !== "ERASE") throw new Refusal("INVALID_INPUT", "Type ERASE to confirm.", "confirmation");
  const now = runtime.clock();
  const erasure = { shopperId, accountEndedAt: null, dueAt: after(now, RETRY) };
  await runtime.db.$transaction(async (tx) => {
    await tx.erasure.createMany({ data: erasure, skipDuplicates: true });
    await eraseHere(runtime, tx, shopperId);
  });
  return erasePass(runtime, erasure).then(
    () => true,
    () => false,
  );
}

export async function resumeErasures(runtime: Runtime): Promise<void> {
  const now = runtime.clock();
  const due = await runtime.db.erasure.updateManyAndReturn({
    where: { dueAt: { lte: now } },
    data: { dueAt: after(now, RETRY) },
  });
  const failure = (await Promise.allSettled(due.map((erasure) => erasePass(runtime, erasure)))).find(
    (pass) => pass.status === "rejected",
  );
  if (failure) throw failure.reason;
}

/** Each step can be repeated. The account goes first, so that nothing new is written behind the others. */
async function erasePass(runtime: Runtime, { shopperId, accountEndedAt }: Erasure): Promise<void> {
  const { db, peers, clock } = runtime;
  const where = { shopperId };
  const isLast = accountEndedAt && after(accountEndedAt, SETTLING) <= clock();
  await ask(peers.identity, ShopperAccountErase, { id: shopperId });
  const endedAt = accountEndedAt ?? clock();
  await db.erasure.updateMany({ where, data: { accountEndedAt: endedAt } });

  await db.$transaction((tx) => eraseHere(runtime, tx, shopperId));
  await ask(peers.store, ShopperRecordsErase, { id: shopperId });
  if (isLast) await db.erasure.deleteMany({ where });
  else await db.erasure.updateMany({ where, data: { dueAt: after(endedAt, SETTLING) } });
}

async function eraseHere(runtime: Runtime, tx: Transaction, shopperId: string): Promise<void> {
  const keys = keysOf(runtime, shopperId);
  // Every transaction locks these two before a lease.
  const { RateLimit, WorkCampaign, ...others } = TABLES;
  await eraseRows(tx, { RateLimit, WorkCampaign }, keys);
  await tx.lease.updateMany({
    where: { shopperId, endedAt: null },
    data: { endedAt: runtime.clock(), outcome: "CUT_OFF" },
  });
  await eraseRows(tx, others, keys);
  runtime.wallets.delete(shopperId);
}
