import { openCheckpoint, signCheckpoint } from "../../../platform/crypto/merkle/checkpoint.ts";
import { Frontier, leafHash, subtreesOf } from "../../../platform/crypto/merkle/tree.ts";
import { ADVISORY_LOCK } from "../../../platform/database/locks.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { raiseAlert } from "./alerts.ts";
import { leafOf, readSubtrees } from "./tree.ts";

const BATCH_SIZE = 2000;
/** The row of `AuditCheckpoint` that holds the latest checkpoint. */
const LATEST_CHECKPOINT = { id: 1 };

/**
 * Appends the committed records to the Merkle tree, and signs the new root. This runs in the background, not in the
 * privacy gate, so that releases of data never wait for each other.
 */
export async function sealAuditLog(runtime: Runtime): Promise<void> {
  const { db } = runtime;
  while (await db.auditRecord.findFirst({ where: { position: null }, select: { id: true } })) {
    if ((await db.$transaction((tx) => sealBatch(runtime, tx))) < BATCH_SIZE) return;
  }
}

/** The latest signed checkpoint. If none is stored yet, it signs one for the empty log. */
export async function currentCheckpoint({ signer, clock }: Runtime, db: Transaction): Promise<string> {
  const stored = await db.auditCheckpoint.findUnique({ where: LATEST_CHECKPOINT });
  return stored?.jws ?? signCheckpoint(new Frontier(), signer.privateKey, clock());
}

async function sealBatch(runtime: Runtime, tx: Transaction): Promise<number> {
  const { signer, clock } = runtime;
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.sealAudit})`;
  const frontier = await trustedFrontier(runtime, tx);
  if (!frontier) {
    const message =
      "The audit log does not agree with its checkpoint, and is no longer sealed. Run aislewise audit verify.";
    await raiseAlert(tx, { kind: "LOG_BROKEN", message }, clock());
    return 0;
  }

  const first = frontier.size;
  const records = await tx.auditRecord.findMany({
    where: { position: null },
    orderBy: { id: "asc" },
    take: BATCH_SIZE,
  });
  const nodes = records.flatMap((record) => frontier.append(leafHash(leafOf(record))));
  await tx.$executeRaw`
    -- Numbers the records in the order in which they were appended. The place counts from 1.
    UPDATE "AuditRecord" AS record SET position = ${first}::bigint + place - 1
    FROM unnest(${records.map(({ id }) => id)}::text[]) WITH ORDINALITY AS sealed(id, place)
    WHERE record.id = sealed.id`;
  await tx.auditNode.createMany({ data: nodes.map((node) => ({ ...node, hash: new Uint8Array(node.hash) })) });
  const jws = await signCheckpoint(frontier, signer.privateKey, clock());
  await tx.auditCheckpoint.upsert({ where: LATEST_CHECKPOINT, create: { ...LATEST_CHECKPOINT, jws }, update: { jws } });
  return records.length;
}

/**
 * Reads the stored tree, and verifies it against the latest checkpoint. Returns null if they differ: appending to that
 * tree would sign a forgery.
 */
export async function trustedFrontier(runtime: Runtime, tx: Transaction): Promise<Frontier | null> {
  const head = await openCheckpoint(await currentCheckpoint(runtime, tx), runtime.signer.publicKey);
  if (!head || (await tx.auditNode.findFirst({ where: { level: 0, index: { gte: head.size } } }))) return null;
  const frontier = new Frontier(await readSubtrees(tx, subtreesOf([0, head.size])));
  return frontier.root.equals(head.root) ? frontier : null;
}
