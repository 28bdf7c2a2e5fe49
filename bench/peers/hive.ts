// Hive Gateway in front of Aislewise's subgraphs, for comparison.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createGatewayRuntime } from "@graphql-hive/gateway-runtime";
import { authorization, supergraph } from "./supergraph.ts";

const gateway = createGatewayRuntime({
  supergraph,
  logging: false,
  propagateHeaders: { fromClientToSubgraphs: ({ subgraphName }) => ({ authorization: authorization[subgraphName] }) },
});
await gateway.getSchema();
// Hive's runtime handles SIGTERM itself, and does not exit.
process.on("SIGTERM", () => process.exit());

const server = createServer(gateway).listen(0, "127.0.0.1");
await once(server, "listening");
console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
