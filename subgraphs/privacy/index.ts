import { PrismaClient } from "../../generated/prisma/privacy/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { RunningSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { auditResolvers } from "./audit/resolvers.ts";
import { consentResolvers } from "./consent/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { detailsResolvers } from "./details/resolvers.ts";
import { gateFor } from "./gate/gate.ts";
import { shopperResolvers } from "./gate/resolvers.ts";
import type { Runtime } from "./runtime.ts";

/** The one gate for personal data: a shopper's details and consent, and the audit log of every decision. */
export function startPrivacy({ databaseUrl, keys, clock, log, peers }: Surroundings): Promise<RunningSubgraph> {
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("privacy", databaseUrl, log));
    const runtime: Runtime = {
      db: new PrismaClient(database.prismaOptions),
      tickets: new Tickets(keys, clock),
      clock,
      peers,
    };

    return executableSubgraph<Context>({
      name: "privacy",
      resolvers: [shopperResolvers, detailsResolvers, consentResolvers, auditResolvers],
      context: (request) => ({
        ...request,
        runtime,
        load: new Loaders(runtime),
        gate: gateFor(runtime, request.caller),
      }),
      log,
    });
  });
}
