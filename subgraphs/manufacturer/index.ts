import { PrismaClient } from "../../generated/prisma/manufacturer/client.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { RunningSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { agentResolvers } from "./agent/resolvers.ts";
import { superviseAgents } from "./agent/supervisor.ts";
import { campaignResolvers } from "./campaigns/resolvers.ts";
import { contentResolvers } from "./content/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import type { ManufacturerSettings, Runtime } from "./runtime.ts";

/** The brands' side: product content, brand campaigns, and the agents that answer intents with them. */
export function startManufacturer(
  surroundings: Surroundings,
  settings: ManufacturerSettings,
): Promise<RunningSubgraph> {
  const { databaseUrl, keys, clock, log, peers } = surroundings;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("manufacturer", databaseUrl, log));
    const runtime: Runtime = { db: new PrismaClient(database.prismaOptions), clock, settings, keys, peers };
    parts.add(superviseAgents(runtime, log));

    return executableSubgraph<Context>({
      name: "manufacturer",
      resolvers: [contentResolvers, campaignResolvers, agentResolvers],
      context: (request) => ({ ...request, runtime, load: new Loaders(runtime.db) }),
      log,
    });
  });
}
