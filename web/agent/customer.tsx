import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { LeaseViewDocument } from "../../generated/operations/web.ts";
import { formatDate } from "../ui/format.ts";
import { Loaded } from "../ui/states.tsx";

/** Shows the fields of the current view. They are never cached, so they are gone when this component unmounts. */
export function Customer({ leaseId }: { leaseId: string }): ReactNode {
  return (
    <Loaded query={useQuery(LeaseViewDocument, { variables: { leaseId }, fetchPolicy: "no-cache" })}>
      {({ leaseView: { fields, handling } }) => (
        <>
          <dl className="lines">
            {fields.map(({ category, label, value }) => (
              <div key={category} className="spread">
                <dt className="muted">{label}</dt>
                <dd>{value ? <strong>{value}</strong> : <span className="muted">Not shared</span>}</dd>
              </div>
            ))}
          </dl>
          {handling && (
            <p className="small muted">
              For this campaign only. Do not share this data, and delete any notes of it by{" "}
              {formatDate(handling.retainUntil)}.
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}
