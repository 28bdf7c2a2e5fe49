import type { AuditNoteInput } from "../../../generated/schema/privacy.ts";
import { callerSchema } from "../../../platform/access/caller.ts";
import type { Runtime } from "../runtime.ts";
import { auditRecordOf } from "./records.ts";

/** Records what `@audited` fields have released or refused, in any subgraph. */
export async function recordAuditNotes(runtime: Runtime, notes: readonly AuditNoteInput[]): Promise<void> {
  const data = notes.map(({ caller, purpose, shopperId = null, released, reason }) => ({
    ...auditRecordOf(runtime, callerSchema.parse(JSON.parse(caller)), { shopperId, purpose, operation: "READ" }),
    released: released ? [released] : [],
    reasons: reason ? [reason] : [],
  }));
  await runtime.db.auditRecord.createMany({ data });
}
