import { PrismaClient } from "../../generated/prisma/manufacturer/client.ts";
import { auditThrough } from "../../platform/access/audit.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { dropStaleImports } from "../../platform/imports/staging.ts";
import { HOUR } from "../../platform/runtime/clock.ts";
import { repeat, startAll } from "../../platform/runtime/tasks.ts";
import { takeTurns } from "../../platform/runtime/turns.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { RunningSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { forRequest } from "../../platform/transport/observed.ts";
import { agentResolvers } from "./agent/resolvers.ts";
import { superviseAgents } from "./agent/supervisor.ts";
import { contentResolvers } from "./content/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { peopleResolvers } from "./people/resolvers.ts";
import { placements } from "./placements.ts";
import type { ManufacturerSettings, Runtime } from "./runtime.ts";
import { claimServers, refreshCopy } from "./servers/refresh.ts";
import { serverResolvers } from "./servers/resolvers.ts";

/** The brands' side: product content, registrations, and the agents that answer intents with their campaigns. */
export function startManufacturer(
  surroundings: Surroundings,
  settings: ManufacturerSettings,
): Promise<RunningSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, outbound } = surroundings;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("manufacturer", databaseUrl, log));
    const runtime: Runtime = { db: new PrismaClient(database.prismaOptions), clock, settings, vault, peers, outbound };
    await vault.renew(database.pool, [
      ["Agent", "sealedKey", "''"],
      ["Person", "sealedValues", '"organizationId" || id'],
    ]);
    parts.add(repeat("Pruning", HOUR, log, () => dropStaleImports(runtime.db, clock())));
    parts.add(superviseAgents(runtime, log));
    parts.add(
      takeTurns(
        "Copying brands' content",
        500,
        log,
        () => claimServers(runtime),
        (server, signal) => refreshCopy(runtime, server, signal),
      ),
    );

    const load = new Loaders(database.sql);
    return executableSubgraph<Context>({
      name: "manufacturer",
      placements,
      audit: auditThrough(peers),
      keys,
      resolvers: [contentResolvers, agentResolvers, serverResolvers, peopleResolvers],
      context: (request) => ({ ...request, runtime: forRequest(runtime, request), load }),
      log,
    });
  });
}
