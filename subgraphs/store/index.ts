import { GRANT_SCOPES, type Placement } from "../../domain/grants/scopes.ts";
import { PrismaClient } from "../../generated/prisma/store/client.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { Sealer } from "../../platform/crypto/seal.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { EventLog } from "../../platform/events/log.ts";
import { batched } from "../../platform/runtime/batch.ts";
import { DAY } from "../../platform/runtime/clock.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { LocalSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { auditThrough } from "../../platform/transport/audit-client.ts";
import { forRequest } from "../../platform/transport/observed.ts";
import { adviceResolvers } from "./advice/resolvers.ts";
import { campaignResolvers } from "./campaigns/resolvers.ts";
import { catalogueResolvers } from "./catalogue/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { historyResolvers } from "./history/resolvers.ts";
import { insightResolvers } from "./insight/resolvers.ts";
import { intentResolvers } from "./intents/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { ledgerResolvers } from "./ledger/resolvers.ts";
import { loyaltyCardResolvers } from "./loyalty-cards/resolvers.ts";
import { membershipResolvers } from "./memberships/resolvers.ts";
import { notificationResolvers } from "./notifications/resolvers.ts";
import { offerResolvers } from "./offers/resolvers.ts";
import { ownDataResolvers } from "./own-data/resolvers.ts";
import { placements } from "./partners/placements.ts";
import { partnerRequestCounter } from "./partners/rate.ts";
import { partnerResolvers } from "./partners/resolvers.ts";
import { paymentResolvers } from "./payments/resolvers.ts";
import { regionResolvers } from "./regions/resolvers.ts";
import type { Runtime, StoreSettings } from "./runtime.ts";
import { segmentResolvers } from "./segments/resolvers.ts";
import { statisticsResolvers } from "./statistics/resolvers.ts";
import { stockResolvers } from "./stock/resolvers.ts";
import { storeResolvers } from "./stores/resolvers.ts";
import { lineResolvers } from "./till/line-resolvers.ts";
import { tillResolvers } from "./till/resolvers.ts";
import { trackingResolvers } from "./tracking/resolvers.ts";
import { changeVisits } from "./visits/change.ts";
import { visitResolvers } from "./visits/resolvers.ts";
import { webhookResolvers } from "./webhooks/resolvers.ts";

/** The retailer: stores, the catalogue, visits, intents, offers, advice and the till. */
export function startStore(surroundings: Surroundings, settings: StoreSettings): Promise<LocalSubgraph> {
  const { databaseUrl, keys, vault, clock, log, peers, outbound, telemetry } = surroundings;
  return startAll(async (parts) => {
    const database = parts.add(await openDatabase("store", databaseUrl, log));
    const [db, { sql }] = [new PrismaClient(database.prismaOptions), database];
    telemetry.gauge("store_untallied", "Happenings that the dashboards do not show yet", () => db.happening.count());
    const runtime: Runtime = {
      db,
      load: new Loaders(db, sql, clock),
      changeVisit: batched((changes) => changeVisits(sql, changes), 2),
      countPartnerRequest: partnerRequestCounter(sql, clock, settings.partnerRequestsPerMinute),
      telemetry,
      events: parts.add(await EventLog.start("store", database.pool, settings.eventRetentionDays * DAY, surroundings)),
      tickets: new Tickets(keys, clock),
      pseudonyms: new Sealer(keys, "pseudonym"),
      offerWords: new Sealer(keys, "offer words"),
      clock,
      settings,
      keys,
      vault,
      peers,
      outbound,
      log,
    };

    const subgraph = executableSubgraph<Context, Placement>({
      name: "store",
      scopes: { rules: GRANT_SCOPES, placements },
      audit: auditThrough(peers),
      keys,
      resolvers: [
        storeResolvers,
        catalogueResolvers,
        segmentResolvers,
        visitResolvers,
        intentResolvers,
        offerResolvers,
        campaignResolvers,
        tillResolvers,
        lineResolvers,
        loyaltyCardResolvers,
        ledgerResolvers,
        stockResolvers,
        adviceResolvers,
        trackingResolvers,
        regionResolvers,
        partnerResolvers,
        notificationResolvers,
        ownDataResolvers,
        webhookResolvers,
        membershipResolvers,
        paymentResolvers,
        historyResolvers,
        insightResolvers,
        statisticsResolvers,
      ],
      context: (request) => ({ ...request, runtime: forRequest(runtime, request), load: runtime.load }),
      log,
    });
    return { ...subgraph, startJobs: () => startJobs(runtime) };
  });
}
