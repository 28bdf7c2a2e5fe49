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
            <Empty icon={Network} title="No system is listed yet">
              A partner lists itself, if its contract lets it share registered customers.
            </Empty>
          </div>
        ) : (
          <Table
            caption="The registry"
            rows={systems}
            keyOf={({ id }) => id}
            columns={{
              System: ({ organization }) => organization.name,
              "In common": ({ inCommon }) => inCommon.map(propertyLabel).join(", "),
              Where: ({ source, url }) => <span title={url ?? undefined}>{SOURCES[source]}</span>,
              People: ({ records }) => records?.toLocaleString(),
              Copied: ({ copiedAt, problem }) =>
                problem ? <Badge tone="warn">{problem}</Badge> : copiedAt && formatTime(copiedAt),
              Actions: ({ id: systemId }) =>
                (editableSystemId ?? systemId) === systemId && (
                  <>
                    <ActionButton variant="small" run={() => refresh({ input: { systemId } })}>
                      Copy now
                    </ActionButton>
                    <ActionButton
                      variant="small danger"
                      confirm="Remove this system, the chain's copy and its links?"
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
