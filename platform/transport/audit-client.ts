import type { Audit, AuditNote } from "../access/audit.ts";
import { batched } from "../runtime/batch.ts";
import { ask } from "./ask.ts";
import type { Operation } from "./operation.ts";
import type { Subgraphs } from "./subgraph.ts";

const AuditNotesRecord: Operation<unknown, { notes: unknown[] }> = {
  text: "mutation($notes: [AuditNoteInput!]!) { auditNotesRecord(notes: $notes) }",
};

/** Sends audit notes in batches to the privacy subgraph, which keeps the audit log. */
export function remoteAudit(peers: Subgraphs): Audit {
  return batched(async (batch: AuditNote[]) => {
    const notes = batch.map((note) => ({ ...note, caller: JSON.stringify(note.caller) }));
    await ask(peers.privacy, AuditNotesRecord, { notes });
    return batch.map(() => null);
  });
}
