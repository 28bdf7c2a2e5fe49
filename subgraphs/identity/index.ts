import { type Prisma, PrismaClient } from "../../generated/prisma/identity/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { sealedColumns } from "../../platform/crypto/vault.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { EventLog } from "../../platform/events/log.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import type { LocalSubgraph, SubgraphDependencies } from "../../platform/subgraph/service.ts";
import { remoteAudit } from "../../platform/transport/audit-client.ts";
import { Provider } from "../../platform/transport/oidc-provider.ts";
import { assembleSubgraph } from "../area.ts";
import { COMMON_PRUNERS } from "../pruning.ts";
import { accounts } from "./accounts/index.ts";
import { callers } from "./callers/index.ts";
import { organizations } from "./organizations/index.ts";
import { ownData } from "./own-data/index.ts";
import { establishAuthority } from "./partners/contracts/authority.ts";
import { establishTiers } from "./partners/contracts/tiers.ts";
import { partners } from "./partners/index.ts";
import { registry } from "./registry/index.ts";
import type { IdentitySettings, Runtime } from "./runtime.ts";
import { tokens } from "./tokens/index.ts";

/** From the bottom up: an area imports only those before it. */
const AREAS = [organizations, tokens, accounts, partners, registry, callers, ownData];

const SEALED_COLUMNS = sealedColumns<Prisma.TypeMap["model"]>({
  "Authority.sealedRootKey": "''",
  "Authority.sealedControllerKey": "''",
  "Account.sealedEmail": '"emailHash"',
  "Member.sealedName": '"organizationId"',
});

/** The identity subgraph: accounts, tills, organisations, contracts, grants, their tokens, and the schema registry. */
export function startIdentity(dependencies: SubgraphDependencies, settings: IdentitySettings): Promise<LocalSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, outbound, mailer } = dependencies;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("identity", databaseUrl, log));
    const runtime: Runtime = {
      db: new PrismaClient(database.prismaOptions),
      sql: database.sql,
      log,
      events: parts.add(await EventLog.start("identity", database.pool, DAY, dependencies)),
      audit: remoteAudit(peers),
      tickets: new Tickets(keys, clock),
      keys,
      vault,
      clock,
      settings,
      peers,
      outbound,
      mailer,
      provider: settings.oidcIssuer ? new Provider(settings.oidcIssuer, settings, log) : undefined,
    };
    await establishAuthority(runtime);
    await establishTiers(runtime);

    await vault.reencrypt(database.pool, SEALED_COLUMNS);

    return assembleSubgraph(
      "identity",
      {
        areas: AREAS,
        commonPruners: COMMON_PRUNERS,
        runtime,
        context: (request, requestRuntime) => ({ ...request, runtime: requestRuntime }),
      },
      dependencies,
    );
  });
}
