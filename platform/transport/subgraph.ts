import type { FormattedExecutionResult, GraphQLFormattedError } from "graphql";
import { z } from "zod";
import type { Caller } from "../access/caller.ts";
import type { Stream } from "../events/stream.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";
import type { Stoppable } from "../runtime/tasks.ts";

export const subgraphRequest = z.object({
  query: z.string(),
  variables: z.record(z.string(), z.unknown()).nullish(),
  operationName: z.string().nullish(),
});

export type SubgraphRequest = z.infer<typeof subgraphRequest>;

export type SubgraphResult = FormattedExecutionResult<Record<string, unknown>>;

/** A subscription that has started, or the errors that prevented it. */
type SubscribeOutcome = { events: Stream<SubgraphResult> } | { errors: readonly GraphQLFormattedError[] };

/** A subgraph, in this process or across the network. Both methods throw when it cannot be reached. */
export interface Subgraph {
  execute(request: SubgraphRequest, from: RequestContext): Promise<SubgraphResult>;
  subscribe(request: SubgraphRequest, from: RequestContext): Promise<SubscribeOutcome>;
}

export type Subgraphs = Readonly<Record<SubgraphName, Subgraph>>;

export type RunningSubgraph = Subgraph & Stoppable;

/** What a resolver knows about the request that it serves. */
export interface RequestContext {
  caller: Caller;
  requestId: string;
  traceparent?: string;
  /** The client's network address, when the gateway passes it on. */
  address?: string;
  /** Which of Aislewise's own web apps the client says it is, such as `agent` for the call agent's page. */
  app?: string;
}
