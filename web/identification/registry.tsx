import { useQuery } from "@apollo/client/react";
import { Network } from "lucide-react";
import type { ReactNode } from "react";
import {
  IdentificationRegistryDocument,
  type IdentificationRegistryQuery,
  IdentificationSystemRefreshDocument,
  IdentificationSystemRemoveDocument,
  type ModelSource,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { formatTime } from "../ui/format.ts";
import { Badge, Empty, Loaded, type Query } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { propertyLabel } from "./labels.ts";

export const SOURCES: Record<ModelSource, string> = {
  HOSTED: "Hosted here",
  GRAPHQL: "Own server, GraphQL",
  RDF_XML: "Own server, RDF/XML",
};

export function useRegistry(): Query<IdentificationRegistryQuery> {
  return useQuery(IdentificationRegistryDocument, { fetchPolicy: "no-cache", pollInterval: 3000 });
}

/** The suppliers' systems. With `editableSystemId`, the viewer may change only that system; without it, any system. */
export function Registry({
  registry,
  editableSystemId,
}: {
  registry: Query<IdentificationRegistryQuery>;
  editableSystemId?: string;
}): ReactNode {
  const refresh = useAction(IdentificationSystemRefreshDocument);
  const remove = useAction(IdentificationSystemRemoveDocument);
  return (
    <Loaded query={registry}>
      {({ identificationSystems: systems }) =>
        systems.length === 0 ? (
          <div className="card">
            <Empty icon={Network} title="No systems are registered yet">
              A partner can register its system if its contract allows it to share registered customers.
            </Empty>
          </div>
        ) : (
          <Table
            caption="Registered systems"
            rows={systems}
            keyOf={({ id }) => id}
            columns={{
              System: ({ organization }) => organization.name,
              "Shared fields": ({ inCommon }) => inCommon.map(propertyLabel).join(", "),
              Source: ({ source, url }) => <span title={url ?? undefined}>{SOURCES[source]}</span>,
              Records: ({ records }) => records?.toLocaleString(),
              "Last copied": ({ copiedAt, problem }) =>
                problem ? <Badge tone="warn">{problem}</Badge> : copiedAt && formatTime(copiedAt),
              Actions: ({ id: systemId }) =>
                (editableSystemId ?? systemId) === systemId && (
                  <>
                    <ActionButton variant="small" run={() => refresh({ input: { systemId } })}>
                      Copy now
                    </ActionButton>
                    <ActionButton
                      variant="small danger"
                      confirm="Remove this system, the retailer's copy of its records, and all links to them?"
                      run={() => remove({ input: { systemId } }).then(() => registry.refetch())}
                    >
                      Remove
                    </ActionButton>
                  </>
                ),
            }}
          />
        )
      }
    </Loaded>
  );
}
