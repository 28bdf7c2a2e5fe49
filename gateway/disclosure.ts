import { ANONYMOUS, type Caller } from "../platform/access/caller.ts";
import type { SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { RequestContext, SubgraphRequest } from "../platform/transport/subgraph.ts";

/** Signed in, with no rights and no name. It gets `FORBIDDEN` where an anonymous caller gets `UNAUTHENTICATED`. */
const SOMEBODY: Caller = { ...ANONYMOUS, kind: "SHOPPER" };

/**
 * What a subgraph is told of a request. The manufacturer subgraph belongs to the brands, so it learns who is asking only
 * when that is a partner, and never where from, or what the client named its operation.
 */
export function disclose(
  subgraph: SubgraphName,
  request: SubgraphRequest,
  from: RequestContext,
): [SubgraphRequest, RequestContext] {
  const { caller, requestId, traceparent, address, app } = from;
  if (subgraph !== "manufacturer") return [request, { caller, requestId, traceparent, address, app }];

  const query = request.query.replace(/^(query|mutation) \w+/, "$1");
  const known = caller.kind === "PARTNER" || caller.kind === "ANONYMOUS";
  return [
    { query, variables: request.variables },
    { caller: known ? caller : SOMEBODY, requestId, traceparent },
  ];
}
