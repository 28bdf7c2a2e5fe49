import { LRUCache } from "lru-cache";
import { GRANT_SCOPES, type Placement } from "../../domain/grants/scopes.ts";
import { PrismaClient } from "../../generated/prisma/privacy/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { signingKey } from "../../platform/crypto/keys.ts";
import { Sealer } from "../../platform/crypto/seal.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { LocalSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { auditThrough } from "../../platform/transport/audit-client.ts";
import { forRequest } from "../../platform/transport/observed.ts";
import { Outbound } from "../../platform/transport/outbound.ts";
import { auditResolvers } from "./audit/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { Gate } from "./gate/gate.ts";
import { placements } from "./gate/placements.ts";
import { needToKnow, shopperResolvers } from "./gate/resolvers.ts";
import { identificationResolvers } from "./identification/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { agreementResolvers } from "./outsourcing/agreements/resolvers.ts";
import { leaseResolvers } from "./outsourcing/leases/resolvers.ts";
import { alertResolvers } from "./outsourcing/monitors/resolvers.ts";
import { workResolvers } from "./outsourcing/work/resolvers.ts";
import { customerResolvers } from "./own-data/customer-resolvers.ts";
import { ownDataResolvers } from "./own-data/resolvers.ts";
import { consentResolvers } from "./profile/consent/resolvers.ts";
import { detailsResolvers } from "./profile/details/resolvers.ts";
import { reviewPolicies } from "./profile/standing/review.ts";
import type { PrivacySettings, Runtime } from "./runtime.ts";
import { vocabularyResolvers } from "./vocabulary/resolvers.ts";
import { walletCache } from "./wallet/contents.ts";
import { walletResolvers } from "./wallet/resolvers.ts";
import { agentResolvers } from "./wallet-agents/resolvers.ts";

/** The one gate for personal data: details and consent, agreements, outsourced work, and the log of every decision. */
export function startPrivacy(surroundings: Surroundings, settings: PrivacySettings): Promise<LocalSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, outbound, telemetry } = surroundings;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("privacy", databaseUrl, log));
    const runtime: Runtime = {
      db: new PrismaClient(database.prismaOptions),
      tickets: new Tickets(keys, clock),
      subjects: new Sealer(keys, "audit subject"),
      diallerTokens: new Sealer(keys, "dialler token"),
      signer: signingKey(keys, "privacy signature"),
      keys,
      vault,
      clock,
      settings,
      peers,
      outbound,
      walletOutbound: new Outbound(settings.walletHosts),
      wallets: walletCache(),
      resourceAnswers: new LRUCache({ maxSize: 2 ** 25 }),
    };
    telemetry.gauge("privacy_erasures_pending", "Erasures that are not finished", () => runtime.db.erasure.count());

    await vault.renew(database.pool, [
      ["Detail", "value", '"shopperId"'],
      ["Choice", "sealedTerms", '"shopperId"'],
      ["Wallet", "sealed", '"ownerId"'],
      ["WalletTrace", "sealed", '"ownerId"'],
      ["AgentMessage", "sealed", '"subscriptionId"'],
      ["IdentificationSystem", "sealedToken", "id"],
      ["PublicRecord", "sealed", '"systemId" || id'],
    ]);
    await reviewPolicies(runtime);

    const subgraph = executableSubgraph<Context, Placement>({
      name: "privacy",
      scopes: { rules: GRANT_SCOPES, placements },
      audit: auditThrough(peers),
      keys,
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
        identificationResolvers,
        walletResolvers,
        agentResolvers,
        auditResolvers,
      ],
      context(request) {
        const own = forRequest(runtime, request);
        const [load, privacyGate] = [new Loaders(own, request.caller), new Gate(own, request.caller)];
        return { ...request, runtime: own, load, privacyGate, gate: needToKnow(privacyGate, load) };
      },
      log,
    });
    return { ...subgraph, startJobs: () => startJobs(runtime, log) };
  });
}
