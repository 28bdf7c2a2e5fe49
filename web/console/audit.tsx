import { useQuery } from "@apollo/client/react";
import { ScrollText } from "lucide-react";
import type { ReactNode } from "react";
import { AuditCheckpointDocument, AuditRecordsDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { useVocabulary } from "../privacy/use-vocabulary.ts";
import { download } from "../ui/download.ts";
import { formatEnum, formatTime, plural } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";

export function AuditLog(): ReactNode {
  const { labelsOf } = useVocabulary();
  return (
    <Page
      title="Audit log"
      lead="Every release and refusal of personal data. The log does not contain the data itself."
    >
      <Loaded query={useQuery(AuditCheckpointDocument, { fetchPolicy: "no-cache" })}>
        {({ auditCheckpoint: { size, root, jws } }) => (
          <div className="card spread wrap">
            <div className="stack tight">
              <strong>{plural(size, "record")} covered by the signed checkpoint</strong>
              <code className="muted">{root}</code>
              <p className="small muted">
                Keep checkpoints off this server, and check the log against them with{" "}
                <code>aislewise audit verify</code>.
              </p>
            </div>
            <button
              type="button"
              className="button"
              onClick={() => download("checkpoint.txt", "text/plain", `${jws}\n`)}
            >
              Download checkpoint
            </button>
          </div>
        )}
      </Loaded>
      <ListTable
        caption="Audit records"
        list={useList(AuditRecordsDocument, {})}
        keyOf={({ id }) => id}
        empty={<Empty icon={ScrollText} title="No requests for personal data yet" />}
        columns={{
          "No.": ({ position }) => position,
          Time: ({ at }) => formatTime(at),
          Requester: ({ organization, subcontractor, role }) =>
            [organization.name, subcontractor, role && labelsOf(role)].filter(Boolean).join(" › "),
          Purpose: ({ purpose, operation }) => labelsOf(purpose) + (operation === "OVERRIDE" ? " (override)" : ""),
          Released: ({ released }) => labelsOf(released),
          Refused: ({ refused, reasons }) => (
            <>
              {labelsOf(refused)} <span className="small muted">{reasons.map(formatEnum).join(", ")}</span>
            </>
          ),
        }}
      />
    </Page>
  );
}
