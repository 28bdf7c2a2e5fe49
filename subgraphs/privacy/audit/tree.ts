import type { AuditRecord } from "../../../generated/prisma/privacy/client.ts";
import {
  type HashedSubtree,
  type Range,
  rangeHash,
  type Subtree,
  subtreesOf,
} from "../../../platform/crypto/merkle/tree.ts";
import type { Transaction } from "../runtime.ts";

/** The text that is hashed for a record. It must never change, because partners' saved checkpoints depend on it. */
export function leafOf(record: AuditRecord): string {
  // A new column fails the type check here. Add it in a way that leaves the text of older records as it is.
  return JSON.stringify({
    id: record.id,
    at: record.at,
    subject: record.subject,
    recipientId: record.recipientId,
    organizationId: record.organizationId,
    grantIds: record.grantIds,
    subcontractor: record.subcontractor,
    role: record.role,
    operation: record.operation,
    purpose: record.purpose,
    campaignId: record.campaignId,
    leaseId: record.leaseId,
    released: record.released,
    refused: record.refused,
    reasons: record.reasons,
  } satisfies Record<Exclude<keyof AuditRecord, "position">, unknown>);
}

/** Reads the hashes of some subtrees. A missing subtree gets an empty hash, so any proof that uses it fails. */
export async function readSubtrees(db: Transaction, wanted: Subtree[]): Promise<HashedSubtree[]> {
  const rows = wanted.length > 0 ? await db.auditNode.findMany({ where: { OR: wanted } }) : [];
  return wanted.map(({ level, index }) => {
    const row = rows.find((node) => node.level === level && Number(node.index) === index);
    return { level, index, hash: Buffer.from(row?.hash ?? []) };
  });
}

/** The hashes of a proof's ranges, in base64. */
export async function proofOf(db: Transaction, path: readonly Range[]): Promise<string[]> {
  const parts = path.map(subtreesOf);
  const hashes = (await readSubtrees(db, parts.flat())).map(({ hash }) => hash);
  return parts.map((part) => rangeHash(hashes.splice(0, part.length)).toString("base64"));
}
