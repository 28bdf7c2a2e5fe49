import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import {
  type SubgraphFactsFragment,
  SubgraphHistoryDocument,
  SubgraphRemoveDocument,
  type SubgraphVersionFactsFragment,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { ErrorNotice, Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { NotFound } from "./not-found.tsx";
import { PublishDialog } from "./publish.tsx";
import { describeCopy, Fact, ownerOf, StateBadge, versionPath } from "./status.tsx";
import { useIsReviewer } from "./use-is-reviewer.ts";

/** One subgraph: what it serves now, and its versions. */
export function SubgraphPage({ name }: { name: string }): ReactNode {
  const isReviewer = useIsReviewer();
  const query = useQuery(SubgraphHistoryDocument, { variables: { name }, fetchPolicy: "no-cache", pollInterval: 5000 });
  return (
    <Loaded query={query}>
      {({ subgraph }) => {
        if (!subgraph) return <NotFound what="subgraph" />;
        const { live, problem, isRetailers } = subgraph;
        const versions = subgraph.versions.nodes;
        return (
          <Page
            title={`Subgraph ${subgraph.name}`}
            actions={
              <>
                <RemoveButton subgraph={subgraph} versions={versions} />
                {isReviewer === isRetailers && <PublishDialog existing={{ name, url: versions[0]?.url ?? "" }} />}
              </>
            }
          >
            <ErrorNotice error={problem && `Its fields may be empty now. ${problem}`} />
            <dl className="card columns">
              <Fact name="Published by">{ownerOf(subgraph)}</Fact>
              <Fact name="In the API">{live ? `Version ${live.number}` : "No version is live"}</Fact>
              {!isRetailers && <Fact name="Last copy of its product fields">{describeCopy(subgraph)}</Fact>}
            </dl>
            <section className="stack">
              <h2>Versions</h2>
              <Versions versions={versions} />
            </section>
          </Page>
        );
      }}
    </Loaded>
  );
}

function Versions({ versions }: { versions: SubgraphVersionFactsFragment[] }): ReactNode {
  const isReviewer = useIsReviewer();
  return (
    <Table
      caption="Versions, newest first"
      rows={versions}
      keyOf={(version) => version.id}
      columns={{
        Version: (version) => (
          <Link className="figure" href={versionPath(version)}>
            Version {version.number}
          </Link>
        ),
        State: ({ state, reason }) => (
          <>
            <StateBadge state={state} /> {reason && <p className="small muted">{reason}</p>}
          </>
        ),
        Published: ({ publishedAt }) => formatTime(publishedAt),
        Server: ({ url }) => <code>{url}</code>,
        Actions: (version) =>
          isReviewer &&
          (version.state === "PENDING" || version.state === "RETIRED") && (
            <Link className="button small" href={versionPath(version)}>
              {version.state === "PENDING" ? "Review" : "Roll back"}
              <span className="visually-hidden"> (version {version.number})</span>
            </Link>
          ),
      }}
    />
  );
}

function RemoveButton({
  subgraph: { name, live, pending },
  versions,
}: {
  subgraph: SubgraphFactsFragment;
  versions: SubgraphVersionFactsFragment[];
}): ReactNode {
  const remove = useAction(SubgraphRemoveDocument);
  const [, navigate] = useLocation();
  const wasLive = versions.some(({ state }) => state === "RETIRED");
  if (wasLive && !live && !pending) return null;

  const ifNotLive = wasLive ? "The version that waits is withdrawn." : "It was never live, so it is deleted.";
  const effect = live ? "Its fields leave the API at once, and apps that ask for them will fail." : ifNotLive;
  return (
    <ActionButton
      variant="danger"
      confirm={`Remove ${name}? ${effect}`}
      run={() => remove({ input: { name } }).then(() => navigate("/subgraphs"))}
    >
      Remove
    </ActionButton>
  );
}
