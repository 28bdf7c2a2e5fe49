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
import { catalogueResolvers } from "./catalogue/products/resolvers.ts";
import { regionResolvers } from "./catalogue/regions/resolvers.ts";
import { stockResolvers } from "./catalogue/stock/resolvers.ts";
import { storeResolvers } from "./catalogue/stores/resolvers.ts";
import { ledgerResolvers } from "./checkout/ledger/resolvers.ts";
import { membershipResolvers } from "./checkout/memberships/resolvers.ts";
import { paymentResolvers } from "./checkout/payments/resolvers.ts";
import { lineResolvers } from "./checkout/till/line-resolvers.ts";
import { tillResolvers } from "./checkout/till/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { historyResolvers } from "./customers/history/resolvers.ts";
import { loyaltyCardResolvers } from "./customers/loyalty-cards/resolvers.ts";
import { segmentResolvers } from "./customers/segments/resolvers.ts";
import { insightResolvers } from "./insight/dashboards/resolvers.ts";
import { statisticsResolvers } from "./insight/statistics/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { ownDataResolvers } from "./own-data/resolvers.ts";
import { notificationResolvers } from "./partners/notifications/resolvers.ts";
import { placements } from "./partners/placements.ts";
import { partnerResolvers } from "./partners/reach/resolvers.ts";
import { webhookResolvers } from "./partners/webhooks/resolvers.ts";
import { campaignResolvers } from "./promotions/campaigns/resolvers.ts";
import { partnerRequestCounter } from "./promotions/partner-limits/rate.ts";
import type { Runtime, StoreSettings } from "./runtime.ts";
import { adviceResolvers } from "./shopping/advice/resolvers.ts";
import { intentResolvers } from "./shopping/intents/resolvers.ts";
import { offerResolvers } from "./shopping/offers/resolvers.ts";
import { trackingResolvers } from "./shopping/tracking/resolvers.ts";
import { changeVisits } from "./shopping/visits/change.ts";
import { visitResolvers } from "./shopping/visits/resolvers.ts";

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
