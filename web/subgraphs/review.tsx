import { useQuery } from "@apollo/client/react";
import { type ReactNode, type Ref, useRef } from "react";
import { Link } from "wouter";
import {
  type SubgraphFactsFragment,
  type SubgraphFieldSource,
  SubgraphReviewDocument,
} from "../../generated/operations/web.ts";
import { formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { Approval, RejectDialog, type ReviewedVersion } from "./decision.tsx";
import { Changes, Notes } from "./difference.tsx";
import { Exposure } from "./exposure.tsx";
import { NotFound } from "./not-found.tsx";
import { Fact, ownerOf, StateBadge, subgraphPath } from "./status.tsx";
import { useIsReviewer } from "./use-is-reviewer.ts";

/** One version of a subgraph, with all that an administrator needs to decide on it. `number` comes from the address. */
export function VersionPage({ name, number }: { name: string; number: string }): ReactNode {
  const query = useQuery(SubgraphReviewDocument, {
    // No version has the number 0.
    variables: { name, number: /^\d{1,9}$/.test(number) ? Number(number) : 0 },
    fetchPolicy: "no-cache",
  });
  return (
    <Loaded query={query}>
      {({ subgraph }) =>
        subgraph?.version ? (
          <Review key={subgraph.version.id} subgraph={subgraph} version={subgraph.version} refresh={query.refetch} />
        ) : (
          <NotFound what="version" />
        )
      }
    </Loaded>
  );
}

interface Props {
  subgraph: SubgraphFactsFragment;
  version: ReviewedVersion;
}

function Review({ subgraph, version, refresh }: Props & { refresh(): Promise<unknown> }): ReactNode {
  const isReviewer = useIsReviewer();
  const { name, number, state, review } = version;
  const stateRef = useRef<HTMLSpanElement>(null);
  // A decision removes the form that had the focus. The new state takes it, which also scrolls the page there.
  const done = (): Promise<void> => refresh().then(() => void requestAnimationFrame(() => stateRef.current?.focus()));
  return (
    <Page
      title={`Version ${number} of ${name}`}
      lead={<Link href={subgraphPath(name)}>All versions of {name}</Link>}
      actions={isReviewer && state === "PENDING" && <RejectDialog version={version} done={done} />}
    >
      <Origin subgraph={subgraph} version={version} stateRef={stateRef} />
      {state !== "LIVE" && (
        <section className="card stack">
          <h2>{subgraph.live ? `Changes from version ${subgraph.live.number}, which is live` : "What it adds"}</h2>
          <Changes changes={review.changes} />
        </section>
      )}
      {review.notes.length > 0 && (
        <section className="card stack">
          <h2>Notes</h2>
          <Notes notes={review.notes} />
        </section>
      )}
      <section className="stack">
        <h2>Fields</h2>
        <Fields version={version} />
        <details className="card">
          <summary>The whole schema</summary>
          <pre className="source">{review.schema}</pre>
        </details>
      </section>
      <Exposure subgraph={subgraph} fields={review.fields} />
      {isReviewer && (state === "PENDING" || state === "RETIRED") && <Approval version={version} done={done} />}
    </Page>
  );
}

function Origin({ subgraph, version, stateRef }: Props & { stateRef: Ref<HTMLSpanElement> }): ReactNode {
  const { url, state, publishedAt, reason } = version;
  const { live } = subgraph;
  return (
    <div className="card stack">
      <dl className="columns">
        <Fact name="State">
          <span role="status" ref={stateRef} tabIndex={-1}>
            <StateBadge state={state} />
          </span>
        </Fact>
        <Fact name="Published by">{ownerOf(subgraph)}</Fact>
        <Fact name="Published on">{formatTime(publishedAt)}</Fact>
      </dl>
      <dl>
        <Fact name="Server">
          <code>{url}</code>
        </Fact>
      </dl>
      {reason && (
        <p>
          <strong>Reason:</strong> {reason}
        </p>
      )}
      {live && live.url !== url && (
        <p className="notice">
          <span>
            The live version uses another server: <code>{live.url}</code>
          </span>
        </p>
      )}
    </div>
  );
}

const SOURCES: Record<SubgraphFieldSource, ReactNode> = {
  LIVE: <Badge tone="accent">Called live</Badge>,
  COPY: "Copied on a schedule",
  PARENT: <span className="muted">Comes with its parent</span>,
};

function Fields({ version }: Pick<Props, "version">): ReactNode {
  const isOpen = version.state === "LIVE" && version.public;
  const noRule = isOpen ? "None. Open to everyone" : <Badge tone="warn">No access rule</Badge>;
  return (
    <Table
      caption="Fields, with their access rules"
      rows={version.review.fields}
      keyOf={(field) => field.coordinate}
      columns={{
        Field: ({ signature }) => <code className="whole-words">{signature}</code>,
        Type: ({ type }) => <code className="whole-words">{type}</code>,
        "Access rule": ({ rule }) => (rule ? <code className="whole-words">{rule}</code> : noRule),
        Source: ({ source }) => SOURCES[source],
      }}
    />
  );
}
