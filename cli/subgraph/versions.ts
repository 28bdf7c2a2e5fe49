import type { Endpoint } from "../../client/index.ts";
import { send } from "../../client/send.ts";
import {
  type ReviewFragment,
  SubgraphHistory,
  type SubgraphSummaryFragment,
  SubgraphVersionReview,
  type VersionFragment,
} from "../../generated/operations/tools.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";

export function noSuchSubgraph(name: string): OperatorError {
  return new OperatorError(`There is no subgraph "${name}" that you may see. \`aislewise subgraph list\` names them.`);
}

export async function readHistory(
  endpoint: Endpoint,
  name: string,
): Promise<{ subgraph: SubgraphSummaryFragment; versions: VersionFragment[] }> {
  const found = (await send(endpoint, SubgraphHistory, { name })).subgraph;
  if (!found) throw noSuchSubgraph(name);
  const { versions, ...subgraph } = found;
  return { subgraph, versions: versions.nodes };
}

export async function readWaitingVersion(endpoint: Endpoint, name: string): Promise<VersionFragment> {
  const { pending } = (await readHistory(endpoint, name)).subgraph;
  if (pending) return pending;
  throw new OperatorError(
    `No version of ${name} waits for approval. \`aislewise subgraph show ${name}\` lists its versions.`,
  );
}

export async function readReview(
  endpoint: Endpoint,
  name: string,
  number: number,
): Promise<{ version: VersionFragment; review: ReviewFragment }> {
  const { subgraph } = await send(endpoint, SubgraphVersionReview, { name, number });
  if (!subgraph) throw noSuchSubgraph(name);
  if (!subgraph.version) throw new OperatorError(`${name} has no version ${number}.`);
  const { review, ...version } = subgraph.version;
  return { version, review };
}
