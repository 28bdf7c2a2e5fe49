import type { AuditCheckpoint, AuditLeaf } from "../../../generated/schema/privacy.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { markAsNoisy } from "../../../platform/access/noisy.ts";
import { openCheckpoint } from "../../../platform/crypto/merkle/checkpoint.ts";
import { consistencyPath, inclusionPath } from "../../../platform/crypto/merkle/tree.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";
import { partnerCheckpoint } from "./partner-checkpoint.ts";
import { currentCheckpoint } from "./seal.ts";
import { leafOf, proofOf } from "./tree.ts";

const LEAVES_AT_ONCE = 1000;

/** A partner gets the daily, noisy checkpoint. The retailer gets the latest one. */
export async function checkpointFor(runtime: Runtime, { kind }: Caller): Promise<AuditCheckpoint> {
  if (kind !== "PARTNER") return readCheckpoint(runtime);
  return markAsNoisy(await describeCheckpoint(runtime, await partnerCheckpoint(runtime)));
}

async function readCheckpoint(runtime: Runtime): Promise<AuditCheckpoint> {
  return describeCheckpoint(runtime, await currentCheckpoint(runtime, runtime.db));
}

async function describeCheckpoint(runtime: Runtime, jws: string): Promise<AuditCheckpoint> {
  const head = await openCheckpoint(jws, runtime.signer.publicKey);
  if (!head) throw new Refusal("STATE_CONFLICT", "The stored checkpoint was not signed by this retailer.");
  return { size: head.size, root: head.root.toString("base64"), jws };
}

export async function proveConsistency(runtime: Runtime, caller: Caller, from: number, to: number): Promise<string[]> {
  requireWithin("to", to, (await checkpointFor(runtime, caller)).size);
  requireWithin("from", from, to);
  return proofOf(runtime.db, consistencyPath(from, [0, to]));
}

export async function proveInclusion(runtime: Runtime, position: number, size: number): Promise<string[]> {
  requireWithin("size", size, (await readCheckpoint(runtime)).size);
  requireWithin("position", position, size - 1);
  return proofOf(runtime.db, inclusionPath(position, [0, size]));
}

/** Reads a batch of leaves. Each position in the checkpoint gets an entry, even if its record has been removed. */
export async function readLeaves(runtime: Runtime, from: number): Promise<AuditLeaf[]> {
  const { db } = runtime;
  const { size } = await readCheckpoint(runtime);
  requireWithin("from", from, size);
  const range = { gte: from, lt: Math.min(from + LEAVES_AT_ONCE, size) };
  const records = await db.auditRecord.findMany({ where: { position: range } });
  const nodes = await db.auditNode.findMany({ where: { level: 0, index: range } });
  const texts = new Map(records.map((record) => [Number(record.position), leafOf(record)]));
  const hashes = new Map(nodes.map(({ index, hash }) => [Number(index), Buffer.from(hash).toString("base64")]));
  return Array.from({ length: range.lt - from }, (_, offset) => from + offset).map((position) => ({
    position,
    text: texts.get(position),
    sealedHash: hashes.get(position),
  }));
}

function requireWithin(name: string, value: number, max: number): void {
  if (!Number.isInteger(value) || value < 0 || value > max) {
    throw new Refusal("INVALID_INPUT", `${name} must be a whole number from 0 to ${max}.`);
  }
}
