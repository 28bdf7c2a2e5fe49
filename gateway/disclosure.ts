import { ANONYMOUS, type Caller } from "../platform/access/caller.ts";
import type { SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { RequestContext, SubgraphRequest } from "../platform/transport/subgraph.ts";

/** A signed-in caller without rights or an id. It gets `FORBIDDEN` where an anonymous caller gets `UNAUTHENTICATED`. */
const UNIDENTIFIED_CALLER: Caller = { ...ANONYMOUS, kind: "SHOPPER" };

/**
 * Decides what a subgraph is told about a request. The manufacturer subgraph belongs to the brands, so it learns who is
 * calling only if the caller is a partner. It never learns the client's address, or the name of the client's operation.
 */
export function disclose(
  subgraph: SubgraphName,
  request: SubgraphRequest,
  from: RequestContext,
): [SubgraphRequest, RequestContext] {
  const { caller, requestId, traceparent, address, app } = from;
  if (subgraph !== "manufacturer") {
    return [request, { caller, requestId, traceparent, address, app } satisfies Record<keyof RequestContext, unknown>];
  }

  const query = request.query.replace(/^(query|mutation) \w+/, "$1");
  const mayIdentify = caller.kind === "PARTNER" || caller.kind === "ANONYMOUS";
  return [
    { query, variables: request.variables },
    { caller: mayIdentify ? caller : UNIDENTIFIED_CALLER, requestId, traceparent },
  ];
}
