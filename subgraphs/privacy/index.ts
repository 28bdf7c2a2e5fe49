import { PrismaClient } from "../../generated/prisma/privacy/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { signingKey } from "../../platform/crypto/keys.ts";
import { Sealer } from "../../platform/crypto/seal.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { pruneRateLimits } from "../../platform/database/rate-limit.ts";
import { dropStaleImports } from "../../platform/imports/staging.ts";
import { MINUTE, SECOND } from "../../platform/runtime/clock.ts";
import { repeat, startAll } from "../../platform/runtime/tasks.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { RunningSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { agreementResolvers } from "./agreements/resolvers.ts";
import { auditResolvers } from "./audit/resolvers.ts";
import { sealAuditLog } from "./audit/seal.ts";
import { consentResolvers } from "./consent/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { customerResolvers } from "./customers/resolvers.ts";
import { detailsResolvers } from "./details/resolvers.ts";
import { Gate } from "./gate/gate.ts";
import { needToKnow, shopperResolvers } from "./gate/resolvers.ts";
import { closeDueLeases } from "./leases/close.ts";
import { leaseResolvers } from "./leases/resolvers.ts";
import { flagOverdueDeletions } from "./monitors/monitors.ts";
import { alertResolvers } from "./monitors/resolvers.ts";
import { resumeErasures } from "./own-data/erase.ts";
import { ownDataResolvers } from "./own-data/resolvers.ts";
import type { PrivacySettings, Runtime } from "./runtime.ts";
import { vocabularyResolvers } from "./vocabulary/resolvers.ts";
import { workResolvers } from "./work/resolvers.ts";

/** The one gate for personal data: details and consent, agreements, outsourced work, and the log of every decision. */
export function startPrivacy(surroundings: Surroundings, settings: PrivacySettings): Promise<RunningSubgraph> {
  const { databaseUrl, keys, clock, log, peers, outbound } = surroundings;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("privacy", databaseUrl, log));
    const runtime: Runtime = {
      db: new PrismaClient(database.prismaOptions),
      tickets: new Tickets(keys, clock),
      subjects: new Sealer(keys, "audit subject"),
      diallerTokens: new Sealer(keys, "dialler token"),
      signer: signingKey(keys, "privacy signature"),
      clock,
      settings,
      peers,
      outbound,
    };

    parts.add(repeat("Sealing the audit log", SECOND, log, () => sealAuditLog(runtime)));
    parts.add(repeat("Erasing shoppers", SECOND, log, () => resumeErasures(runtime)));
    parts.add(
      repeat("Watching outsourced work", SECOND, log, async () => {
        await closeDueLeases(runtime);
        await flagOverdueDeletions(runtime);
      }),
    );
    parts.add(
      repeat("Pruning", 10 * MINUTE, log, async () => {
        await pruneRateLimits(runtime.db, clock());
        await dropStaleImports(runtime.db, clock());
      }),
    );

    return executableSubgraph<Context>({
      name: "privacy",
      resolvers: [
        shopperResolvers,
        vocabularyResolvers,
        detailsResolvers,
        consentResolvers,
        ownDataResolvers,
        agreementResolvers,
        workResolvers,
        leaseResolvers,
        alertResolvers,
        customerResolvers,
        auditResolvers,
      ],
      context(request) {
        const [load, privacyGate] = [new Loaders(runtime, request.caller), new Gate(runtime, request.caller)];
        return { ...request, runtime, load, privacyGate, gate: needToKnow(privacyGate, load) };
      },
      log,
    });
  });
}
