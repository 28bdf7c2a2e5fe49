import { Blocks } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { SubgraphsDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";
import { PublishDialog } from "./publish.tsx";
import { describeCopy, ownerOf, subgraphPath, versionPath } from "./status.tsx";
import { useIsReviewer } from "./use-is-reviewer.ts";

/** Lists the subgraphs that the viewer may see. Those with a version that waits come first. */
export function Subgraphs(): ReactNode {
  const isReviewer = useIsReviewer();
  const subgraphs = useList(SubgraphsDocument, {}, { allPages: true });
  const data = subgraphs.data?.toSorted((one, other) => Number(!one.pending) - Number(!other.pending));

  return (
    <Page
      title="Subgraphs"
      lead={
        isReviewer
          ? "Servers that add fields to your API. You approve each version."
          : "Add fields to the retailer's API from your own GraphQL server."
      }
      actions={<PublishDialog />}
    >
      <ListTable
        caption="List of subgraphs"
        list={{ ...subgraphs, data }}
        keyOf={(subgraph) => subgraph.name}
        empty={
          <Empty icon={Blocks} title="No subgraphs yet">
            {isReviewer
              ? "When a partner publishes one, it waits here for your review."
              : "A subgraph can add a warranty or a manual to your products, for example."}
          </Empty>
        }
        columns={{
          Subgraph: ({ name }) => <Link href={subgraphPath(name)}>{name}</Link>,
          ...(isReviewer && { "Published by": ownerOf }),
          "In the API": ({ live, problem }) => (
            <div className="row">
              {live ? <Badge tone="good">Version {live.number} is live</Badge> : <span className="muted">No</span>}
              {problem && <Badge tone="warn">Has a problem</Badge>}
            </div>
          ),
          "Waits for approval": ({ name, pending }) =>
            pending && (
              <Link href={versionPath(pending)}>
                {isReviewer ? "Review version" : "Version"} {pending.number}
                <span className="visually-hidden"> of {name}</span>
              </Link>
            ),
          "Last copy": (subgraph) => <span className="muted">{describeCopy(subgraph)}</span>,
        }}
      />
    </Page>
  );
}
