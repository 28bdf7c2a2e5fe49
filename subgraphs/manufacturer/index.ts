import { type Prisma, PrismaClient } from "../../generated/prisma/manufacturer/client.ts";
import { sealedColumns } from "../../platform/crypto/vault.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import type { LocalSubgraph, SubgraphDependencies } from "../../platform/subgraph/service.ts";
import { assembleSubgraph } from "../area.ts";
import { brandAgents } from "./brand-agents/index.ts";
import { content } from "./content/index.ts";
import { people } from "./people/index.ts";
import type { ManufacturerSettings, Runtime } from "./runtime.ts";
import { servers } from "./servers/index.ts";

/** From the bottom up: an area imports only those before it. */
const AREAS = [content, servers, people, brandAgents];

const SEALED_COLUMNS = sealedColumns<Prisma.TypeMap["model"]>({
  "Agent.sealedKey": "''",
  "Person.sealedValues": '"organizationId" || id',
});

/** The brands' subgraph: product content, product registrations, and the brand agents that answer intents. */
export function startManufacturer(
  dependencies: SubgraphDependencies,
  settings: ManufacturerSettings,
): Promise<LocalSubgraph> {
  const { databaseUrl, vault, clock, log, peers, outbound } = dependencies;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("manufacturer", databaseUrl, log));
    const runtime: Runtime = {
      db: new PrismaClient(database.prismaOptions),
      sql: database.sql,
      log,
      clock,
      settings,
      vault,
      peers,
      outbound,
    };
    await vault.reencrypt(database.pool, SEALED_COLUMNS);

    return assembleSubgraph(
      "manufacturer",
      { areas: AREAS, runtime, context: (request, requestRuntime) => ({ ...request, runtime: requestRuntime }) },
      dependencies,
    );
  });
}
