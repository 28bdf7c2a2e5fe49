import { FileSignature } from "lucide-react";
import type { ReactNode } from "react";
import {
  type AgreementFragment,
  ServiceAgreementEndDocument,
  type StandingFragment,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import type { List } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { download } from "../ui/download.ts";
import { formatDate, formatEnum, plural } from "../ui/format.ts";
import { Badge, Empty, type Tone } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";
import { useVocabulary } from "./use-vocabulary.ts";

const STATE_TONES: Partial<Record<AgreementFragment["state"], Tone>> = { SIGNED: "good", PROPOSED: "warn" };

export function PolicyMatch({ match }: Pick<StandingFragment, "match">): ReactNode {
  return (
    <div className="stack tight" role="status">
      <p>
        {match.matches ? (
          <Badge tone="good">The policy matches</Badge>
        ) : (
          <Badge tone="warn">The policy does not match</Badge>
        )}
      </p>
      {match.conflicts.map((conflict) => (
        <p key={conflict} className="small">
          {conflict}
        </p>
      ))}
    </div>
  );
}

/** The list of service agreements, for the retailer and for partners. `actions` adds buttons that only one side has. */
export function Agreements({
  list,
  actions,
}: {
  list: List<AgreementFragment>;
  actions?(agreement: AgreementFragment): ReactNode;
}): ReactNode {
  const { labelsOf } = useVocabulary();
  const end = useAction(ServiceAgreementEndDocument);
  return (
    <LoadedList
      list={list}
      empty={
        <div className="card">
          <Empty icon={FileSignature} title="No service agreements yet" />
        </div>
      }
    >
      {(agreements) =>
        agreements.map((agreement) => {
          const { id, organization, state, suspended, purposes, views, partnerSignature, chainSignature } = agreement;
          return (
            <article key={id} className="card stack" aria-label={`Agreement with ${organization.name}`}>
              <div className="spread wrap">
                <h3 className="row">
                  {organization.name}: {labelsOf(purposes)}
                  <Badge tone={suspended ? "warn" : STATE_TONES[state]}>
                    {suspended ? "Suspended" : formatEnum(state)}
                  </Badge>
                </h3>
                <div className="row">
                  {actions?.(agreement)}
                  {chainSignature && (
                    <button
                      type="button"
                      className="button small"
                      onClick={() =>
                        download(
                          "agreement.json",
                          "application/json",
                          JSON.stringify({ partnerSignature, chainSignature }),
                        )
                      }
                    >
                      Download a copy
                    </button>
                  )}
                  {state !== "ENDED" && (
                    <ActionButton
                      variant="small danger"
                      confirm="End this agreement, and all work under it?"
                      run={() => end({ input: { agreementId: id } }).then(list.refetch)}
                    >
                      End
                    </ActionButton>
                  )}
                </div>
              </div>
              {suspended && (
                <div className="stack tight" role="status">
                  <p>No customer can be called until the partner's policy matches again.</p>
                  {agreement.conflicts.map((conflict) => (
                    <p key={conflict} className="small">
                      {conflict}
                    </p>
                  ))}
                </div>
              )}
              {views.map(({ role, data }) => (
                <p key={role + data} className="small">
                  <strong>{labelsOf(role)}:</strong> {labelsOf(data)}
                </p>
              ))}
              <p className="small muted">
                {formatDate(agreement.startsAt)} to {formatDate(agreement.endsAt)} ·{" "}
                {plural(agreement.leasesPerHour, "customer")} per hour · Data deleted within{" "}
                {plural(agreement.retentionDays, "day")} of a campaign's end ·{" "}
                {agreement.otherSoftware ? "Any software" : "Only the Aislewise call agent app"}
              </p>
            </article>
          );
        })
      }
    </LoadedList>
  );
}
