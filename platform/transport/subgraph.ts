import type { FormattedExecutionResult, GraphQLFormattedError } from "graphql";
import type { Stream } from "../events/stream.ts";
import type { SubgraphName } from "../subgraph/names.ts";
import type { RequestContext } from "../subgraph/service.ts";

export interface SubgraphRequest {
  query: string;
  variables?: Record<string, unknown> | null;
  operationName?: string | null;
}

export type SubgraphResult = FormattedExecutionResult<Record<string, unknown>>;

/** A subscription that is live from here on, or the reason why there is none. */
export type SubscribeOutcome = { events: Stream<SubgraphResult> } | { errors: readonly GraphQLFormattedError[] };

/** A subgraph, whether it is a function call away or across the network. Both methods throw when it cannot be reached. */
export interface Subgraph {
  execute(request: SubgraphRequest, from: RequestContext): Promise<SubgraphResult>;
  subscribe(request: SubgraphRequest, from: RequestContext): Promise<SubscribeOutcome>;
}

export type Subgraphs = Readonly<Record<SubgraphName, Subgraph>>;
