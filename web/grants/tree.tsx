import { Network } from "lucide-react";
import type { ReactNode } from "react";
import { GrantRevokeDocument, type GrantsQuery } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import type { List } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { formatDate } from "../ui/format.ts";
import { Badge, Empty } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";
import { TermsSummary } from "./terms.tsx";

type Grant = GrantsQuery["list"]["nodes"][number];

/** Shows the grants delegated from the caller's own grant, or from a partner's contracts, each under its parent. */
export function DelegationTree({ grants }: { grants: List<Grant> }): ReactNode {
  const revoke = useAction(GrantRevokeDocument);
  const all = grants.data ?? [];
  const roots = all.filter((grant) => !all.some(({ id }) => id === grant.parentId));
  const childrenOf = (parents: Grant[]): Grant[] =>
    all.filter((grant) => parents.some(({ id }) => id === grant.parentId));

  function branch(level: Grant[], hasEndedAncestor: (grant: Grant) => boolean): ReactNode {
    return (
      <ul className="stack branch">
        {level.map((grant) => {
          const { id: grantId, holder, expiresAt, revokedAt } = grant;
          const ended = hasEndedAncestor(grant) || Boolean(revokedAt) || Date.parse(expiresAt) < Date.now();
          return (
            <li key={grantId} className="stack">
              <div className="card spread wrap">
                <div className="stack tight">
                  <p>
                    <strong>{holder}</strong> <span className="small muted">until {formatDate(expiresAt)}</span>
                  </p>
                  <TermsSummary {...grant} />
                </div>
                {ended ? (
                  <Badge>{revokedAt ? "Revoked" : "Ended"}</Badge>
                ) : (
                  <ActionButton
                    variant="small danger"
                    label={`Revoke ${holder}`}
                    confirm={`Revoke ${holder}, and every grant that they have delegated?`}
                    run={() => revoke({ input: { grantId } }).then(grants.refetch)}
                  >
                    Revoke
                  </ActionButton>
                )}
              </div>
              {childrenOf([grant]).length > 0 && branch(childrenOf([grant]), () => ended)}
            </li>
          );
        })}
      </ul>
    );
  }

  const empty = (
    <div className="card">
      <Empty icon={Network} title="No subcontractors">
        A grant that was signed outside this app appears here after its first use.
      </Empty>
    </div>
  );
  return (
    <LoadedList list={{ ...grants, data: grants.data && childrenOf(roots) }} empty={empty}>
      {(level) => branch(level, ({ parentId }) => roots.some(({ id, revokedAt }) => id === parentId && revokedAt))}
    </LoadedList>
  );
}
