import { type Prisma, PrismaClient } from "../../generated/prisma/privacy/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { signingKey } from "../../platform/crypto/keys.ts";
import { Sealer } from "../../platform/crypto/seal.ts";
import { type SealedColumn, sealedColumns } from "../../platform/crypto/vault.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import type { LocalSubgraph, SubgraphDependencies } from "../../platform/subgraph/service.ts";
import { Outbound } from "../../platform/transport/outbound.ts";
import type { RequestContext } from "../../platform/transport/subgraph.ts";
import { assembleSubgraph } from "../area.ts";
import { COMMON_PRUNERS } from "../pruning.ts";
import { audit } from "./audit/index.ts";
import type { Context } from "./context.ts";
import { gate } from "./gate/index.ts";
import { needToKnow } from "./gate/need-to-know.ts";
import { identifyNow } from "./identification/identify.ts";
import { identification } from "./identification/index.ts";
import { outsourcing } from "./outsourcing/index.ts";
import { ownData } from "./own-data/index.ts";
import { profile } from "./profile/index.ts";
import { reviewPolicies } from "./profile/standing/review.ts";
import type { PrivacySettings, Runtime } from "./runtime.ts";
import { vocabulary } from "./vocabulary/index.ts";
import { wallet } from "./wallet/index.ts";
import { walletAgents } from "./wallet-agents/index.ts";

/** From the bottom up: an area imports only those before it. */
const AREAS = [vocabulary, audit, profile, wallet, gate, walletAgents, identification, outsourcing, ownData];

const SEALED_COLUMNS: SealedColumn[] = [
  ["Detail", "value", '"shopperId"'],
  ...sealedColumns<Prisma.TypeMap["model"]>({
    "Choice.sealedTerms": '"shopperId"',
    "Wallet.sealed": '"ownerId"',
    "WalletTrace.sealed": '"ownerId"',
    "AgentMessage.sealed": '"subscriptionId"',
    "IdentificationSystem.sealedToken": "id",
    "PublicRecord.sealed": '"systemId" || id',
    // Its key comes from the installation's secret, and is never rotated.
    "ListedErasure.sealedId": null,
  }),
];

/** Starts the privacy subgraph, which holds shoppers' personal data and decides who may get it. */
export function startPrivacy(dependencies: SubgraphDependencies, settings: PrivacySettings): Promise<LocalSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, outbound, telemetry } = dependencies;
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
      log,
      profileListeners: [identifyNow],
    };
    telemetry.gauge("privacy_erasures_pending", "Erasures that are not finished", () => runtime.db.erasure.count());

    await vault.reencrypt(database.pool, SEALED_COLUMNS);
    await reviewPolicies(runtime);

    return assembleSubgraph(
      "privacy",
      { areas: AREAS, commonPruners: COMMON_PRUNERS, runtime, context: contextOf },
      dependencies,
    );
  });
}

function contextOf(request: RequestContext, runtime: Runtime): Context {
  const scope = { ...request, runtime, cache: new Map() };
  return { ...scope, gate: needToKnow(scope) };
}
