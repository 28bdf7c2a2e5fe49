import type { ReactNode } from "react";
import type { WorkFragment } from "../../generated/operations/web.ts";
import { formatDate } from "../ui/format.ts";
import { Badge } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { useVocabulary } from "./use-vocabulary.ts";

type Worker = NonNullable<WorkFragment["workers"]>[number];

export function WorkState({
  open,
  endsAt,
  deletionDueAt,
  deletionConfirmedAt,
  deletionOverdue,
}: WorkFragment): ReactNode {
  if (open) return <Badge tone="good">Until {formatDate(endsAt)}</Badge>;
  if (deletionConfirmedAt) return <Badge>Deleted on {formatDate(deletionConfirmedAt)}</Badge>;
  return (
    <Badge tone="warn">
      {deletionOverdue ? "Deletion is overdue" : `To be deleted by ${formatDate(deletionDueAt)}`}
    </Badge>
  );
}

/** A campaign's call agents and their figures. The retailer and the agents' employer see the same table. */
export function Workers({
  campaign,
  action,
}: {
  campaign: WorkFragment;
  action(worker: Worker): ReactNode;
}): ReactNode {
  const { labelsOf } = useVocabulary();
  if (!campaign.workers?.length) return <p className="muted">Nobody has been assigned yet.</p>;
  return (
    <Table
      caption={`Call agents of ${campaign.name}`}
      rows={campaign.workers}
      keyOf={(worker) => worker.workerId}
      columns={{
        "Call agent": ({ name, suspended }) => (
          <span className="row">
            <strong>{name}</strong> {suspended && <Badge tone="warn">Suspended</Badge>}
          </span>
        ),
        Role: ({ role }) => (role ? labelsOf(role) : "No longer assigned"),
        Calls: (worker) => worker.calls,
        Confirmations: (worker) => worker.confirmations,
        Actions: action,
      }}
    />
  );
}
