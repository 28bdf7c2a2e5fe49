// Copies a partner's fields on Product. Its server is asked about all of the partner's products on a schedule, and never
// because somebody is looking at one. The timing of live calls would show the partner who has which product open.
import type { Subgraph } from "../../../generated/prisma/identity/client.ts";
import { type CopiedBatch, copyFetcher, PRODUCTS_IN_A_CALL } from "../../../platform/federation/fetch-copy.ts";
import { OutsideSchema } from "../../../platform/federation/outside-schema.ts";
import { after, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { pause } from "../../../platform/runtime/tasks.ts";
import { CallFailed } from "../../../platform/transport/outbound.ts";
import { ownProducts } from "../../own-products.ts";
import { resolveGrantHolder } from "../partners/grants/holder.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { contentGrants } from "./contracts.ts";
import type { SubgraphVersionModel } from "./models.ts";
import { handleOf, versionIn } from "./reads.ts";

/** A running copy renews its lease with each batch. So after a crash, another replica takes over within this time. */
const LEASE = MINUTE;
const RETRY_SECONDS = 10;

export async function startCopying(tx: Transaction, handle: string, now: Date): Promise<void> {
  await tx.subgraph.update({ where: { handle }, data: { copyDueAt: now } });
}

export async function stopCopying(tx: Transaction, handle: string): Promise<void> {
  await tx.subgraph.update({ where: { handle }, data: { copyDueAt: null, copiedAt: null, copyProblem: null } });
  await tx.copiedProduct.deleteMany({ where: { handle } });
}

export function claimCopies({ db, clock }: Runtime, running: Subgraph[]): Promise<Subgraph[]> {
  const now = clock();
  return db.subgraph.updateManyAndReturn({
    where: { copyDueAt: { lte: now }, handle: { notIn: running.map(({ handle }) => handle) } },
    data: { copyDueAt: after(now, LEASE) },
  });
}

/** If the server is down or slow, or its answer is wrong, the copy is emptied until the server answers properly again. */
export async function refreshCopy(runtime: Runtime, { handle }: Subgraph, stopping: AbortSignal): Promise<void> {
  const { clock, settings } = runtime;
  const version = await versionIn(runtime, "LIVE", handle);
  if (!version) return;
  const retrySeconds = Math.min(RETRY_SECONDS, settings.brandRefreshSeconds);
  let copy: { gtins: string[]; problem?: string } | null;
  let nextInSeconds = settings.brandRefreshSeconds;
  try {
    copy = await copyProducts(runtime, version, stopping);
  } catch (error) {
    if (error instanceof CallFailed) {
      copy = { gtins: [], problem: error.message };
      nextInSeconds = retrySeconds;
    } else {
      // The failure is on our side, so the existing copy is kept.
      await whileLive(runtime, version, (tx) => startCopying(tx, handle, after(clock(), retrySeconds * SECOND)));
      if (stopping.aborted) return;
      throw error;
    }
  }
  if (!copy) return;

  const { gtins, problem = null } = copy;
  await whileLive(runtime, version, async (tx) => {
    const data = { copiedAt: clock(), copyProblem: problem, copyDueAt: after(clock(), nextInSeconds * SECOND) };
    await tx.subgraph.update({ where: { handle }, data });
    await tx.$executeRaw`
      DELETE FROM "CopiedProduct" WHERE handle = ${handle} AND gtin NOT IN (SELECT unnest(${gtins}::text[]))`;
  });
}

/** Stores each batch as it arrives, and returns the products that it stored. Null if the version is no longer live. */
async function copyProducts(
  runtime: Runtime,
  version: SubgraphVersionModel,
  stopping: AbortSignal,
): Promise<{ gtins: string[]; problem?: string } | null> {
  const fetchBatch = copyFetcher(OutsideSchema.of(version.schema), runtime.outbound, version.url);
  const own = await productsOf(runtime, version.subgraph.organizationId);
  const gtins: string[] = [];
  let problem: string | undefined;
  for (let start = 0; start < own.length; start += PRODUCTS_IN_A_CALL) {
    const batch = await triedTwice(() => fetchBatch(own.slice(start, start + PRODUCTS_IN_A_CALL), stopping), stopping);
    if (!(await whileLive(runtime, version, (tx) => storeBatch(tx, version.handle, batch, runtime.clock()))))
      return null;
    gtins.push(...batch.products.map(({ gtin }) => gtin));
    problem ??= batch.problem;
  }
  return { gtins, problem };
}

/** A large copy takes a thousand calls, so one that fails must not empty it. A call that was slow is not repeated. */
async function triedTwice(call: () => Promise<CopiedBatch>, stopping: AbortSignal): Promise<CopiedBatch> {
  const start = performance.now();
  try {
    return await call();
  } catch (error) {
    if (!(error instanceof CallFailed) || performance.now() - start > 2 * SECOND) throw error;
    await pause(SECOND, stopping);
    return call();
  }
}

async function storeBatch(tx: Transaction, handle: string, { products }: CopiedBatch, now: Date): Promise<void> {
  await startCopying(tx, handle, after(now, LEASE));
  await tx.$executeRaw`
    INSERT INTO "CopiedProduct" AS stored (handle, gtin, fields)
    SELECT ${handle}, * FROM unnest(
      ${products.map(({ gtin }) => gtin)}::text[], ${products.map(({ fields }) => fields)}::text[])
    ON CONFLICT (handle, gtin) DO UPDATE SET fields = excluded.fields
    -- Most products are the same as last time, and writing them again would only leave dead rows.
    WHERE stored.fields <> excluded.fields`;
}

/** Writes only if the version is still live, and keeps it so until the commit. Returns whether it wrote. */
function whileLive(
  { db }: Runtime,
  { id }: SubgraphVersionModel,
  write: (tx: Transaction) => Promise<void>,
): Promise<boolean> {
  return db.$transaction(async (tx) => {
    const isLive =
      (await tx.$executeRaw`SELECT FROM "SubgraphVersion" WHERE id = ${id} AND state = 'LIVE' FOR SHARE`) > 0;
    if (isLive) await write(tx);
    return isLive;
  });
}

/** The partner's own products, as far as its contracts cover them. */
async function productsOf(runtime: Runtime, organizationId: string): Promise<string[]> {
  const gtins = new Set<string>();
  for (const grant of await contentGrants(runtime.db, [organizationId], runtime.clock())) {
    const holder = await resolveGrantHolder(runtime, grant);
    if (!holder) continue;
    for await (const page of ownProducts(runtime.peers.store, holder.caller)) for (const gtin of page) gtins.add(gtin);
  }
  return [...gtins];
}

export async function readCopies({ sql }: Runtime, name: string, gtins: string[]): Promise<(string | null)[]> {
  const rows = await sql.$queryRaw<{ gtin: string; fields: string }[]>`
    SELECT gtin, fields FROM "CopiedProduct" WHERE handle = ${handleOf(name)} AND gtin = ANY(${gtins})`;
  const fieldsByGtin = new Map(rows.map(({ gtin, fields }) => [gtin, fields]));
  return gtins.map((gtin) => fieldsByGtin.get(gtin) ?? null);
}

export function countCopies({ db }: Runtime, { handle }: Subgraph): Promise<number> {
  return db.copiedProduct.count({ where: { handle } });
}
