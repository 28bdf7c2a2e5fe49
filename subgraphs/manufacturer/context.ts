import type { RequestContext } from "../../platform/transport/subgraph.ts";
import type { Runtime } from "./runtime.ts";

/** What each resolver is given. */
export interface Context extends RequestContext {
  runtime: Runtime;
}
