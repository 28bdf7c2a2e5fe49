import { type DocumentNode, parse } from "graphql";
import { LRUCache } from "lru-cache";
import { CopiedProducts } from "../../generated/operations/gateway.ts";
import type { OutsideSchema } from "../../platform/federation/outside-schema.ts";
import { batched } from "../../platform/runtime/batch.ts";
import { ask } from "../../platform/transport/ask.ts";
import type { SubgraphRequest, SubgraphResult, Subgraphs } from "../../platform/transport/subgraph.ts";
import type { GatewayContext } from "../context.ts";
import { type FetchDependencies, OutsideFetch } from "./fetch.ts";
import { withProductKeys } from "./outgoing.ts";
import type { OutsideServer, OutsideServers } from "./servers.ts";

export interface LiveVersion extends OutsideServer {
  schema: OutsideSchema;
}

export type ExecuteOutside = (request: SubgraphRequest, from: GatewayContext) => Promise<SubgraphResult>;

/** Answers the query planner's requests for one live version of an outside subgraph. */
export function outsideSubgraph(
  version: LiveVersion,
  servers: OutsideServers,
  { identity, privacy }: Subgraphs,
): ExecuteOutside {
  const { name, isRetailer, schema: outside } = version;
  const dependencies: FetchDependencies = {
    server: version,
    outside,
    servers,
    privacy,
    loadCopy: batched(async (gtins: string[]) => (await ask(identity, CopiedProducts, { name, gtins })).copiedProducts),
  };
  const documents = new LRUCache<string, DocumentNode>({
    maxSize: 2 ** 16,
    sizeCalculation: (_, query) => query.length,
    memoMethod(query) {
      const document = parse(query, { noLocation: true });
      return isRetailer ? document : withProductKeys(outside.schema, document);
    },
  });
  return async ({ query, variables }, from) =>
    new OutsideFetch(dependencies, documents.memo(query), variables ?? {}, from).run();
}
