import { GRANT_SCOPES, type Placement } from "../../domain/grants/scopes.ts";
import { PrismaClient } from "../../generated/prisma/manufacturer/client.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { LocalSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { auditThrough } from "../../platform/transport/audit-client.ts";
import { forRequest } from "../../platform/transport/observed.ts";
import { agentResolvers } from "./brand-agents/resolvers.ts";
import { contentResolvers } from "./content/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { startJobs } from "./jobs.ts";
import { peopleResolvers } from "./people/resolvers.ts";
import { placements } from "./placements.ts";
import type { ManufacturerSettings, Runtime } from "./runtime.ts";
import { serverResolvers } from "./servers/resolvers.ts";

/** The brands' side: product content, registrations, and the agents that answer intents with their campaigns. */
export function startManufacturer(surroundings: Surroundings, settings: ManufacturerSettings): Promise<LocalSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, outbound } = surroundings;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("manufacturer", databaseUrl, log));
    const runtime: Runtime = { db: new PrismaClient(database.prismaOptions), clock, settings, vault, peers, outbound };
    await vault.renew(database.pool, [
      ["Agent", "sealedKey", "''"],
      ["Person", "sealedValues", '"organizationId" || id'],
    ]);

    const load = new Loaders(database.sql);
    const subgraph = executableSubgraph<Context, Placement>({
      name: "manufacturer",
      scopes: { rules: GRANT_SCOPES, placements },
      audit: auditThrough(peers),
      keys,
      resolvers: [contentResolvers, agentResolvers, serverResolvers, peopleResolvers],
      context: (request) => ({ ...request, runtime: forRequest(runtime, request), load }),
      log,
    });
    return { ...subgraph, startJobs: () => startJobs(runtime, log) };
  });
}
