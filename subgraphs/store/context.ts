import type { RequestContext } from "../../platform/transport/subgraph.ts";
import type { Runtime } from "./runtime.ts";

/** The context that every resolver of the store subgraph receives. */
export interface Context extends RequestContext {
  runtime: Runtime;
}
