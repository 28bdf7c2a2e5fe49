import type { AccessContext } from "../../platform/access/enforce.ts";
import type { RequestContext } from "../../platform/transport/subgraph.ts";
import type { Runtime } from "./runtime.ts";

/** What each resolver is given. */
export interface Context extends RequestContext, AccessContext {
  runtime: Runtime;
  /** Holds the request's loaders and its privacy gate. They depend on the caller, so requests never share them. */
  cache: Map<object, unknown>;
}

export type RequestScope = Pick<Context, "runtime" | "caller" | "cache">;

/** A batched read within one request. */
export type Loader<Value, Key = string> = (request: RequestScope, key: Key) => Promise<Value>;
