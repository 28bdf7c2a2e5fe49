import type { Endpoint } from "../../client/index.ts";
import { send } from "../../client/send.ts";
import { AuditConsistencyProof, AuditHead, AuditLeaves } from "../../generated/operations/tools.ts";
import { openCheckpoint } from "../../platform/crypto/merkle/checkpoint.ts";
import { Frontier, leafHash } from "../../platform/crypto/merkle/tree.ts";
import { provesConsistency, type TreeHead } from "../../platform/crypto/merkle/verify.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";

/** The most faulty records to list. */
const MAX_FAULTS_SHOWN = 50;

/**
 * Verifies the audit log against its signed checkpoint, and against the saved checkpoints in `keptText`. The server's
 * stored hashes are not trusted: every hash is computed here. They only help to name a faulty record.
 */
export async function verifyLog(endpoint: Endpoint, keptText?: string): Promise<{ sound: boolean; lines: string[] }> {
  const { privacyKey, auditCheckpoint, viewer } = await send(endpoint, AuditHead, {});
  const readsRecords = viewer.rights.includes("AUDIT_READ");
  const kept = keptText?.split(/\s+/).filter(Boolean) ?? [];
  if (keptText !== undefined && kept.length === 0) throw new OperatorError("The file holds no checkpoint.");
  if (!readsRecords && kept.length === 0)
    throw new OperatorError("This token cannot read the records. Give --checkpoints to check the log against.");
  const head = await openCheckpoint(auditCheckpoint.jws, privacyKey);
  if (!head) return { sound: false, lines: ["The latest checkpoint is not signed with the retailer's key."] };

  const problems = readsRecords ? await faultyRecords(endpoint, head) : [];
  for (const [index, jws] of kept.entries()) {
    const problem = await problemWith(endpoint, await openCheckpoint(jws, privacyKey), head);
    if (problem) problems.push(`Kept checkpoint ${index + 1} ${problem}.`);
  }
  if (problems.length > 0) return { sound: false, lines: problems };
  return {
    sound: true,
    lines: [
      ...(readsRecords ? [`All ${head.size} records agree with the signed root ${head.root.toString("base64")}.`] : []),
      ...(kept.length > 0 ? [`The log of ${head.size} records begins with what each kept checkpoint covers.`] : []),
    ],
  };
}

async function problemWith(endpoint: Endpoint, kept: TreeHead | null, head: TreeHead): Promise<string | undefined> {
  if (!kept) return "is no checkpoint signed with the key that this server has now";
  if (kept.size > head.size) return `covers ${kept.size} records, and the log has only ${head.size}`;
  if (kept.size === 0) return undefined;
  const { auditConsistencyProof } = await send(endpoint, AuditConsistencyProof, { from: kept.size, to: head.size });
  const proof = auditConsistencyProof.map((hash) => Buffer.from(hash, "base64"));
  return provesConsistency(kept, head, proof)
    ? undefined
    : `does not fit: the first ${kept.size} records have been rewritten`;
}

async function faultyRecords(endpoint: Endpoint, head: TreeHead): Promise<string[]> {
  const frontier = new Frontier();
  const faults: { position: number; hash: string | null; sealedHash?: string | null }[] = [];
  while (frontier.size < head.size) {
    const { auditLeaves } = await send(endpoint, AuditLeaves, { from: frontier.size });
    if (auditLeaves.length === 0) return [`The log ends after ${frontier.size} of its ${head.size} records.`];
    for (const { position, text, sealedHash } of auditLeaves.slice(0, head.size - frontier.size)) {
      const hash = leafHash(text ?? "");
      frontier.append(hash);
      if (faults.length === MAX_FAULTS_SHOWN || (text && hash.toString("base64") === sealedHash)) continue;
      faults.push({ position, hash: text ? hash.toString("base64") : null, sealedHash });
    }
  }

  const named = faults.map(({ position, hash }) => {
    if (!hash) return `Record ${position} has been removed.`;
    const origin = faults.find(({ sealedHash }) => sealedHash === hash);
    return origin
      ? `Record ${origin.position} has been moved to position ${position}.`
      : `Record ${position} has been edited.`;
  });
  if (!frontier.root.equals(head.root)) return [...named, "The records do not agree with the signed checkpoint."];
  return faults.map(({ position }) => `Record ${position} is sound, but its stored hash has been changed.`);
}
