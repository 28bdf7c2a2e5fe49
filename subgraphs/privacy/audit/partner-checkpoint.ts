// Partners get their own checkpoint of the audit log, with a noisy size. The exact size would tell a partner each time
// that anyone asks the privacy gate about a shopper.
import { decodeJwt } from "jose";
import { discreteLaplace } from "../../../domain/statistics/noise.ts";
import { openCheckpoint, signCheckpoint } from "../../../platform/crypto/merkle/checkpoint.ts";
import { consistencyPath, Frontier, subtreesOf } from "../../../platform/crypto/merkle/tree.ts";
import { provesConsistency } from "../../../platform/crypto/merkle/verify.ts";
import { ADVISORY_LOCK } from "../../../platform/database/locks.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { DAY, SECOND } from "../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { currentCheckpoint, trustedFrontier } from "./seal.ts";
import { proofOf, readSubtrees } from "./tree.ts";

/** The row of `AuditCheckpoint` that holds the partners' checkpoint. */
const PARTNERS_CHECKPOINT = { id: 2 };
/** About this many of the latest records are left out, so that the noise can go in both directions. */
const RECORDS_LEFT_OUT = 100;
/** The scale of the discrete Laplace noise, in records. */
const NOISE = { numerator: 20, denominator: 1 };

/**
 * A checkpoint of the log without its latest records. One is made each UTC day, and all partners share it. It never
 * covers fewer records than the previous one.
 */
export async function partnerCheckpoint(runtime: Runtime): Promise<string> {
  const { db, clock, signer } = runtime;
  const isFromToday = (jws: string): boolean =>
    Math.floor(((decodeJwt(jws).iat ?? 0) * SECOND) / DAY) >= Math.floor(clock().getTime() / DAY);
  const readStored = async (from: Transaction): Promise<string | undefined> =>
    (await from.auditCheckpoint.findUnique({ where: PARTNERS_CHECKPOINT }))?.jws;

  const stored = await readStored(db);
  if (stored && isFromToday(stored)) return stored;
  return db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.sealAudit})`;
    const last = await readStored(tx);
    if (last && isFromToday(last)) return last;
    const whole = await trustedFrontier(runtime, tx);
    // If the log has been tampered with, no new checkpoint is made for partners.
    if (!whole) return currentCheckpoint(runtime, tx);
    const previousSize = last ? ((await openCheckpoint(last, signer.publicKey))?.size ?? 0) : 0;
    const size = Math.min(Math.max(whole.size - RECORDS_LEFT_OUT + discreteLaplace(NOISE), previousSize), whole.size);
    const jws = await signCheckpoint(await verifiedPrefix(tx, whole, size), signer.privateKey, clock());
    await tx.auditCheckpoint.upsert({
      where: PARTNERS_CHECKPOINT,
      create: { ...PARTNERS_CHECKPOINT, jws },
      update: { jws },
    });
    return jws;
  });
}

/** The tree of the first `size` records. Refuses unless its stored hashes are consistent with the signed root. */
async function verifiedPrefix(tx: Transaction, whole: Frontier, size: number): Promise<Frontier> {
  if (size === 0) return new Frontier();
  const prefix = new Frontier(await readSubtrees(tx, subtreesOf([0, size])));
  const proof = await proofOf(tx, consistencyPath(size, [0, whole.size]));
  const hashes = proof.map((hash) => Buffer.from(hash, "base64"));
  if (provesConsistency(prefix, whole, hashes)) return prefix;
  throw new Refusal("STATE_CONFLICT", "The audit log does not agree with its checkpoint.");
}
