// Composes the built-in subgraphs with the outside ones. This takes seconds of CPU, so compose.ts runs it in a thread.
import { parentPort, workerData } from "node:worker_threads";
import { composeServices } from "@apollo/composition";
import { parse } from "graphql";
import { SUBGRAPH_NAMES } from "../runtime/subgraph-names.ts";
import { readTypeDefs } from "../subgraph/sdl.ts";
import { subgraphPath } from "../transport/wire.ts";
import type { Composition, Service } from "./compose.ts";

const { supergraphSdl, errors = [] } = composeServices([
  ...SUBGRAPH_NAMES.map((name) => ({ name, url: subgraphPath(name), typeDefs: readTypeDefs(name) })),
  // The gateway takes the real URLs from the registry, so a server can move without a new composition.
  ...(workerData as Service[]).map(({ name, sdl }) => ({ name, url: name, typeDefs: parse(sdl) })),
]);
const composition: Composition = supergraphSdl
  ? { sdl: supergraphSdl }
  : { problems: errors.map(({ message }) => message) };
parentPort?.postMessage(composition);
