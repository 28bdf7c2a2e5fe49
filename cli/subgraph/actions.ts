import type { Endpoint } from "../../client/index.ts";
import { allPages, send } from "../../client/send.ts";
import {
  SubgraphApproveVersion,
  SubgraphCheckServer,
  type SubgraphPublishInput,
  SubgraphPublishServer,
  SubgraphRejectVersion,
  SubgraphRemoveByName,
  Subgraphs,
} from "../../generated/operations/tools.ts";
import {
  describeChanges,
  describeReview,
  describeState,
  describeSubgraphs,
  describeVersions,
  type Report,
  refused,
} from "./report.ts";
import { readHistory, readReview, readWaitingVersion } from "./versions.ts";

export async function check(endpoint: Endpoint, input: SubgraphPublishInput, allowBreaking = false): Promise<Report> {
  const { review, userErrors } = (await send(endpoint, SubgraphCheckServer, { input })).result;
  if (!review || userErrors.length > 0) return refused(userErrors);
  const lines = describeReview(review);
  if (allowBreaking || !review.changes.some(({ breaking }) => breaking))
    return { data: review, lines: [...lines, `${input.name} can be published.`] };
  const message = "Operations that work now can fail after this change. To accept that, add --allow-breaking.";
  return { data: review, lines, problems: [{ code: "BREAKING_CHANGE", message }] };
}

export async function publish(endpoint: Endpoint, input: SubgraphPublishInput): Promise<Report> {
  const { subgraph, userErrors } = (await send(endpoint, SubgraphPublishServer, { input })).result;
  if (!subgraph) return refused(userErrors);
  const { review, ...version } = subgraph;
  return { data: { version, ...review }, lines: [...describeReview(review), describeState(version)] };
}

export async function show(endpoint: Endpoint, name: string, number?: number): Promise<Report> {
  const { subgraph, versions } = await readHistory(endpoint, name);
  const shown = number ?? (subgraph.pending ?? subgraph.live ?? versions[0])?.number ?? 1;
  const { version, review } = await readReview(endpoint, name, shown);
  return {
    data: { subgraph, versions, version, ...review },
    lines: [
      ...describeSubgraphs([subgraph]),
      "",
      ...describeVersions(versions),
      ...describeReview(review),
      describeState(version),
    ],
  };
}

export async function approve(endpoint: Endpoint, name: string, number?: number, isPublic?: boolean): Promise<Report> {
  // The changes are read first, because a live version does not differ from itself.
  const { version, review } = await readReview(
    endpoint,
    name,
    number ?? (await readWaitingVersion(endpoint, name)).number,
  );
  const input = { subgraphId: version.id, public: isPublic };
  const { subgraph, userErrors } = (await send(endpoint, SubgraphApproveVersion, { input })).result;
  if (!subgraph) {
    return refused(
      userErrors.map(({ code, field, message }) => ({
        code,
        message: field?.at(-1) === "public" ? `${message} The flag is --public.` : message,
      })),
    );
  }
  return { data: { version: subgraph, ...review }, lines: [...describeChanges(review), describeState(subgraph)] };
}

export async function reject(endpoint: Endpoint, name: string, reason?: string): Promise<Report> {
  const input = { subgraphId: (await readWaitingVersion(endpoint, name)).id, reason };
  const { subgraph, userErrors } = (await send(endpoint, SubgraphRejectVersion, { input })).result;
  return subgraph ? { data: { version: subgraph }, lines: [describeState(subgraph)] } : refused(userErrors);
}

export async function list(endpoint: Endpoint): Promise<Report> {
  const subgraphs = await allPages(async (after) => (await send(endpoint, Subgraphs, { after })).subgraphs);
  return { data: { subgraphs }, lines: describeSubgraphs(subgraphs) };
}

export async function remove(endpoint: Endpoint, name: string): Promise<Report> {
  const { userErrors } = (await send(endpoint, SubgraphRemoveByName, { input: { name } })).result;
  return userErrors.length > 0 ? refused(userErrors) : { lines: [`${name} is removed.`] };
}
