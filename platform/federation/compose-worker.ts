// Composes the built-in subgraphs with the outside ones. This takes seconds of CPU, so compose.ts runs it in a thread.
import { parentPort, workerData } from "node:worker_threads";
import { composeServices } from "@apollo/composition";
import { introspectionFromSchema, parse } from "graphql";
import { messageOf } from "../errors/operator-error.ts";
import { SUBGRAPH_NAMES } from "../runtime/subgraph-names.ts";
import { readTypeDefs } from "../subgraph/sdl.ts";
import { subgraphPath } from "../transport/wire.ts";
import type { Composition, Service } from "./compose.ts";

function composition(outside: readonly Service[]): Composition {
  const result = composeServices([
    ...SUBGRAPH_NAMES.map((name) => ({ name, url: subgraphPath(name), typeDefs: readTypeDefs(name) })),
    // The gateway takes the real URLs from the registry, so a server can move without a new composition.
    ...outside.map(({ name, sdl }) => ({ name, url: name, typeDefs: parse(sdl) })),
  ]);
  if (result.errors) return { problems: result.errors.map(({ message }) => message) };
  // Composition accepts some schemas that cannot be served. This throws for them.
  introspectionFromSchema(result.schema.toAPISchema().toGraphQLJSSchema());
  return { sdl: result.supergraphSdl };
}

try {
  parentPort?.postMessage(composition(workerData as Service[]));
} catch (error) {
  parentPort?.postMessage({ problems: [`The schema cannot be served: ${messageOf(error)}`] } satisfies Composition);
}
