import type { Logger } from "pino";
import { perSubgraph, type SubgraphName } from "../runtime/subgraph-names.ts";
import type { Telemetry } from "../runtime/telemetry.ts";
import type { RequestContext, RunningSubgraph, Subgraphs } from "./subgraph.ts";

/** Adds a trace span and a log line to each query and mutation of a subgraph, if tracing or info logging is on. */
export function withTracingAndLogging(
  name: SubgraphName,
  subgraph: RunningSubgraph,
  { tracer }: Telemetry,
  log: Logger,
): RunningSubgraph {
  if (!tracer && !log.isLevelEnabled("info")) return subgraph;
  return {
    ...subgraph,
    async execute(request, from) {
      const { requestId } = from;
      const start = performance.now();
      const span = tracer?.start(name, requestId, from.traceparent);
      const result = await subgraph.execute(request, { ...from, traceparent: span?.traceparent });
      const code = result.errors?.[0]?.extensions?.code?.toString();
      span?.end(code);
      log.info({ requestId, part: name, ms: Math.round(performance.now() - start), code }, "a request was answered");
      return result;
    },
  };
}

/** A copy of the runtime for one request. Its queries and mutations to other subgraphs carry that request's id. */
export function runtimeForRequest<Runtime extends { peers: Subgraphs }>(
  runtime: Runtime,
  { requestId, traceparent }: RequestContext,
): Runtime {
  const peers = perSubgraph((name): Subgraphs[SubgraphName] => ({
    execute: (request, from) => runtime.peers[name].execute(request, { ...from, requestId, traceparent }),
    subscribe: runtime.peers[name].subscribe,
  }));
  return { ...runtime, peers };
}
