import type { AuditRecord, Prisma } from "../../../generated/prisma/privacy/client.ts";
import type { DataOperation } from "../../../generated/schema/types.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { RETAILER, subcontractorOf } from "../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import type { Runtime } from "../runtime.ts";

/** What an audit record says about a request for personal data. */
export interface AuditedUse {
  /** The shopper whom the data is about. For an organisation's wallet, this is the organisation's id. */
  shopperId: string | null;
  purpose: string;
  operation: DataOperation;
  role?: string;
  campaignId?: string;
  leaseId?: string;
}

/** When a wallet sends facts to an outside service, the record's recipient is this prefix and the host. */
export const SERVICE_PREFIX = "service/";

/**
 * Builds a record with nothing released or refused yet. An erasure cannot change an audit record, so the record holds
 * no personal values, and shoppers' ids are encrypted.
 */
export function auditRecordOf(runtime: Runtime, caller: Caller, use: AuditedUse): Prisma.AuditRecordCreateManyInput {
  const { shopperId, purpose, operation, role, campaignId, leaseId } = use;
  return {
    at: runtime.clock(),
    subject: shopperId ? auditSubject(runtime, shopperId) : "",
    recipientId: caller.kind === "SHOPPER" ? auditSubject(runtime, caller.id) : caller.id,
    organizationId: caller.organizationId ?? RETAILER,
    grantIds: caller.hops.map((hop) => hop.grantId),
    subcontractor: subcontractorOf(caller),
    role,
    operation,
    purpose,
    campaignId,
    leaseId,
    released: [],
    refused: [],
    reasons: [],
  } satisfies Record<Exclude<keyof AuditRecord, "id" | "position">, unknown>;
}

/** The host that a wallet sent facts to. Null if the record's recipient is not a service. */
export function serviceOf({ recipientId }: { recipientId: string }): string | null {
  return recipientId.startsWith(SERVICE_PREFIX) ? recipientId.slice(SERVICE_PREFIX.length) : null;
}

/** Whether the recipient is another shopper, who had the wallet's address. Only shoppers' ids are encrypted. */
export function isToPerson({ subjects }: Runtime, { recipientId }: { recipientId: string }): boolean {
  return subjects.open(recipientId, "") !== null;
}

/** The encrypted id under which the audit log names a shopper. It is always the same for one shopper. */
export function auditSubject({ subjects }: Runtime, shopperId: string): string {
  return subjects.seal(shopperId, "");
}

/** Lists the audit records, newest first. The arguments can narrow them to one shopper or one lease. */
export function listAuditRecords(
  runtime: Runtime,
  { shopperId, leaseId, ...args }: PageArguments & { shopperId?: string | null; leaseId?: string | null },
): Promise<Connection<AuditRecord>> {
  const where = {
    subject: shopperId ? auditSubject(runtime, shopperId) : undefined,
    leaseId: leaseId ?? undefined,
  };
  return paginate(args, "id", (page) => runtime.db.auditRecord.findMany({ ...page, where, orderBy: { id: "desc" } }));
}
