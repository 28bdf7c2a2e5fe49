import type { ReactNode } from "react";
import type { SubgraphFactsFragment, SubgraphVersionState } from "../../generated/operations/web.ts";
import { formatTime, plural } from "../ui/format.ts";
import { Badge, type Tone } from "../ui/states.tsx";

const STATES: Record<SubgraphVersionState, { label: string; tone?: Tone }> = {
  PENDING: { label: "Waits for approval", tone: "accent" },
  LIVE: { label: "Live", tone: "good" },
  RETIRED: { label: "Was live" },
  REJECTED: { label: "Rejected", tone: "warn" },
  WITHDRAWN: { label: "Withdrawn" },
};

export function StateBadge({ state }: { state: SubgraphVersionState }): ReactNode {
  return <Badge tone={STATES[state].tone}>{STATES[state].label}</Badge>;
}

export function ownerOf({ isRetailers, organization }: SubgraphFactsFragment): string {
  return isRetailers ? "The retailer" : organization.name;
}

/** The state of the copy of a partner's fields on products. */
export function describeCopy({ copiedAt, copiedProducts, problem }: SubgraphFactsFragment): string {
  if (!copiedAt) return "Nothing is copied";
  return problem
    ? `Failed on ${formatTime(copiedAt)}`
    : `${plural(copiedProducts, "product")}, ${formatTime(copiedAt)}`;
}

export function subgraphPath(name: string): string {
  return `/subgraphs/${name}`;
}

export function versionPath({ name, number }: { name: string; number: number }): string {
  return `${subgraphPath(name)}/${number}`;
}

/** One entry of a `dl`. */
export function Fact({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <dt className="small muted">{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}
