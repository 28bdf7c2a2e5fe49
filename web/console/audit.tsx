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
    <Page title="Audit log" lead="Every release and refusal of personal data. It holds no value itself.">
      <Loaded query={useQuery(AuditCheckpointDocument, { fetchPolicy: "no-cache" })}>
        {({ auditCheckpoint: { size, root, jws } }) => (
          <div className="card spread wrap">
            <div className="stack tight">
              <strong>{plural(size, "record")} under the signed root</strong>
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
              Save checkpoint
            </button>
          </div>
        )}
      </Loaded>
      <ListTable
        caption="Audit records"
        list={useList(AuditRecordsDocument, {})}
        keyOf={({ id }) => id}
        empty={<Empty icon={ScrollText} title="Nobody has asked yet" />}
        columns={{
          "No.": ({ position }) => position,
          When: ({ at }) => formatTime(at),
          Who: ({ organization, subcontractor, role }) =>
            [organization.name, subcontractor, role && labelsOf(role)].filter(Boolean).join(" › "),
          Why: ({ purpose, operation }) => labelsOf(purpose) + (operation === "OVERRIDE" ? " (override)" : ""),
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
