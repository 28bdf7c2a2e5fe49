import { GRANT_SCOPES, type Placement } from "../../domain/grants/scopes.ts";
import { PrismaClient } from "../../generated/prisma/identity/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { EventLog } from "../../platform/events/log.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { LocalSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { auditThrough } from "../../platform/transport/audit-client.ts";
import { forRequest } from "../../platform/transport/observed.ts";
import { Provider } from "../../platform/transport/oidc-provider.ts";
import { accountResolvers } from "./accounts/accounts/resolvers.ts";
import { mailResolvers } from "./accounts/mail/resolvers.ts";
import { providerResolvers } from "./accounts/provider/resolvers.ts";
import { tillResolvers } from "./accounts/tills/resolvers.ts";
import { tokenResolvers } from "./callers/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { startJobs } from "./jobs.ts";
import { chainResolvers } from "./organizations/resolvers.ts";
import { ownDataResolvers } from "./own-data/resolvers.ts";
import { contractResolvers } from "./partners/contracts/resolvers.ts";
import { establishTiers } from "./partners/contracts/tiers.ts";
import { establishAuthority } from "./partners/grants/authority.ts";
import { partnerResolvers } from "./partners/grants/resolvers.ts";
import { grantsUnder } from "./partners/grants/revoke.ts";
import { memberResolvers } from "./partners/members/resolvers.ts";
import type { IdentitySettings, Runtime } from "./runtime.ts";

/** Who is who: accounts, tills, organisations, contracts, grants and the tokens of all of them. */
export function startIdentity(surroundings: Surroundings, settings: IdentitySettings): Promise<LocalSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, mailer } = surroundings;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("identity", databaseUrl, log));
    const runtime: Runtime = {
      db: new PrismaClient(database.prismaOptions),
      events: parts.add(await EventLog.start("identity", database.pool, DAY, surroundings)),
      audit: auditThrough(peers),
      tickets: new Tickets(keys, clock),
      keys,
      vault,
      clock,
      settings,
      peers,
      mailer,
      provider: settings.oidcIssuer ? new Provider(settings.oidcIssuer, settings, log) : undefined,
    };
    await establishAuthority(runtime);
    await establishTiers(runtime);

    await vault.renew(database.pool, [
      ["Authority", "sealedRootKey", "''"],
      ["Authority", "sealedControllerKey", "''"],
      ["Account", "sealedEmail", '"emailHash"'],
      ["Member", "sealedName", '"organizationId"'],
    ]);

    const load = new Loaders(runtime.db, database.sql);
    const subgraph = executableSubgraph<Context, Placement>({
      name: "identity",
      scopes: {
        rules: GRANT_SCOPES,
        placements: {
          narrowedBy: {
            "Query.grants": grantsUnder,
            "Mutation.grantRegister": grantsUnder,
            "Mutation.grantRevoke": grantsUnder,
          },
        },
      },
      audit: runtime.audit,
      keys,
      resolvers: [
        chainResolvers,
        accountResolvers,
        mailResolvers,
        providerResolvers,
        tillResolvers,
        partnerResolvers,
        contractResolvers,
        ownDataResolvers,
        tokenResolvers,
        memberResolvers,
      ],
      context: (request) => ({ ...request, runtime: forRequest(runtime, request), load }),
      log,
    });
    return { ...subgraph, startJobs: () => startJobs(runtime, log) };
  });
}
