// The exact size of the log would tell a partner each time that the gate is asked about someone, by anyone.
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

const OF_PARTNERS = { id: 2 };
/** It leaves out about so many of the latest records, which leaves room for the noise in both directions. */
const HELD_BACK = 100;
const NOISE = { numerator: 20, denominator: 1 };

/** A checkpoint of the log's beginning, made once a day for all partners. It never covers less than the one before. */
export async function partnerCheckpoint(runtime: Runtime): Promise<string> {
  const { db, clock, signer } = runtime;
  const isOfToday = (jws: string): boolean =>
    Math.floor(((decodeJwt(jws).iat ?? 0) * SECOND) / DAY) >= Math.floor(clock().getTime() / DAY);
  const read = async (from: Transaction): Promise<string | undefined> =>
    (await from.auditCheckpoint.findUnique({ where: OF_PARTNERS }))?.jws;

  const stored = await read(db);
  if (stored && isOfToday(stored)) return stored;
  return db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.sealAudit})`;
    const last = await read(tx);
    if (last && isOfToday(last)) return last;
    const whole = await trustedFrontier(runtime, tx);
    // Nothing is signed for a log that has been tampered with.
    if (!whole) return currentCheckpoint(runtime, tx);
    const before = last ? ((await openCheckpoint(last, signer.publicKey))?.size ?? 0) : 0;
    const size = Math.min(Math.max(whole.size - HELD_BACK + discreteLaplace(NOISE), before), whole.size);
    const jws = await signCheckpoint(await beginningOf(tx, whole, size), signer.privateKey, clock());
    await tx.auditCheckpoint.upsert({ where: OF_PARTNERS, create: { ...OF_PARTNERS, jws }, update: { jws } });
    return jws;
  });
}

/** The stored hashes are believed only if they lead to the signed root. */
async function beginningOf(tx: Transaction, whole: Frontier, size: number): Promise<Frontier> {
  if (size === 0) return new Frontier();
  const part = new Frontier(await readSubtrees(tx, subtreesOf([0, size])));
  const proof = await proofOf(tx, consistencyPath(size, [0, whole.size]));
  const hashes = proof.map((hash) => Buffer.from(hash, "base64"));
  if (provesConsistency(part, whole, hashes)) return part;
  throw new Refusal("STATE_CONFLICT", "The audit log does not agree with its checkpoint.");
}
