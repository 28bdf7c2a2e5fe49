import { SECOND } from "../runtime/clock.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";

// The protocol between http-client.ts and http-server.ts. A query or mutation is an ordinary GraphQL POST. A
// subscription is a POST whose response stays open. It has one result on each line, empty lines as heartbeats, and a
// final `null` when it has completed.

export const STREAM_TYPE = "application/x-ndjson";
export const HEARTBEAT_MS = 10 * SECOND;
export const REQUEST_ID_HEADER = "x-request-id";
export const APP_HEADER = "aislewise-app";
export const ADDRESS_HEADER = "x-client-address";

export function subgraphPath(name: SubgraphName): string {
  return `/subgraphs/${name}`;
}
