import type { AuditRecord, Prisma } from "../../../generated/prisma/privacy/client.ts";
import type { DataOperation } from "../../../generated/schema/types.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { RETAILER, subcontractorOf } from "../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import type { Runtime } from "../runtime.ts";

/** What an audit record says about a request for personal data. */
export interface AuditedUse {
  /** Or the organisation that owns a wallet. */
  shopperId: string | null;
  purpose: string;
  operation: DataOperation;
  role?: string;
  campaignId?: string;
  leaseId?: string;
}

export const SERVICE_PREFIX = "service/";

/** A record can never be changed, so it takes nothing that an erasure would have to reach. */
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

/** The host that a record's facts were sent to, if its recipient is a wallet's service. */
export function serviceOf({ recipientId }: { recipientId: string }): string | null {
  return recipientId.startsWith(SERVICE_PREFIX) ? recipientId.slice(SERVICE_PREFIX.length) : null;
}

/** Whether a record's recipient is a shopper who had the wallet's code. Only a shopper's id is sealed there. */
export function isToPerson({ subjects }: Runtime, { recipientId }: { recipientId: string }): boolean {
  return subjects.open(recipientId, "") !== null;
}

/** How the audit log names a shopper. */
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
