import { ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { AlertCloseDocument, AlertsDocument, WorkerSuspendDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { formatEnum, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";

export function Alerts(): ReactNode {
  const alerts = useList(AlertsDocument, {});
  const close = useAction(AlertCloseDocument);
  const suspend = useAction(WorkerSuspendDocument);
  return (
    <Page title="Alerts" lead="Problems detected in outsourced work and in the audit log.">
      <ListTable
        caption="List of alerts"
        list={alerts}
        keyOf={({ id }) => id}
        empty={<Empty icon={ShieldCheck} title="No alerts" />}
        columns={{
          Time: ({ raisedAt }) => formatTime(raisedAt),
          Type: ({ kind, closedAt }) => <Badge tone={closedAt ? undefined : "warn"}>{formatEnum(kind)}</Badge>,
          "What happened": ({ message, reason, agreement }) => (
            <>
              {agreement && <strong>{agreement.organization.name}: </strong>}
              {message} {reason && <q className="muted">{reason}</q>}
            </>
          ),
          Campaign: ({ campaign }) => campaign && <Link href={`/work/${campaign.id}`}>{campaign.name}</Link>,
          Actions: ({ id: alertId, closedAt, workerId, workerSuspended }) =>
            closedAt ? (
              "Closed"
            ) : (
              <>
                {workerId && (
                  <ActionButton
                    variant="small"
                    run={() => suspend({ input: { workerId, suspended: !workerSuspended } }).then(alerts.refetch)}
                  >
                    {workerSuspended ? "Reinstate" : "Suspend"}
                  </ActionButton>
                )}
                <ActionButton variant="small" run={() => close({ input: { alertId } }).then(alerts.refetch)}>
                  Close
                </ActionButton>
              </>
            ),
        }}
      />
    </Page>
  );
}
