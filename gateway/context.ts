import type { RequestContext } from "../platform/transport/subgraph.ts";

/** What the gateway knows about a request that it runs. */
export interface GatewayContext extends RequestContext {
  /** Set for the query that reads one event of a subscription. */
  isEvent?: boolean;
}
