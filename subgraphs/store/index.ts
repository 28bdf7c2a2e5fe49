import { PrismaClient } from "../../generated/prisma/store/client.ts";
import { auditThrough } from "../../platform/access/audit.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { Sealer } from "../../platform/crypto/seal.ts";
import { openDatabase } from "../../platform/database/connect.ts";
import { pruneRateLimits } from "../../platform/database/rate-limit.ts";
import { EventLog } from "../../platform/events/log.ts";
import { dropStaleImports } from "../../platform/imports/staging.ts";
import { batched } from "../../platform/runtime/batch.ts";
import { after, DAY, MINUTE, SECOND } from "../../platform/runtime/clock.ts";
import { repeat, startAll } from "../../platform/runtime/tasks.ts";
import { takeTurns } from "../../platform/runtime/turns.ts";
import { executableSubgraph } from "../../platform/subgraph/executable.ts";
import type { RunningSubgraph, Surroundings } from "../../platform/subgraph/service.ts";
import { forRequest } from "../../platform/transport/observed.ts";
import { reviewDueAdvice } from "./advice/dispatch.ts";
import { adviceResolvers } from "./advice/resolvers.ts";
import { campaignResolvers } from "./campaigns/resolvers.ts";
import { catalogueResolvers } from "./catalogue/resolvers.ts";
import { type Context, Loaders } from "./context.ts";
import { historyResolvers } from "./history/resolvers.ts";
import { insightResolvers } from "./insight/resolvers.ts";
import { tallyHappenings } from "./insight/tally.ts";
import { claimChores, doChore } from "./insight/upkeep.ts";
import { intentResolvers } from "./intents/resolvers.ts";
import { creditDueRebates } from "./ledger/rebates.ts";
import { ledgerResolvers } from "./ledger/resolvers.ts";
import { loyaltyCardResolvers } from "./loyalty-cards/resolvers.ts";
import { forgetOldProofs } from "./memberships/present.ts";
import { membershipResolvers } from "./memberships/resolvers.ts";
import { notificationResolvers } from "./notifications/resolvers.ts";
import { endErasedOffers, expireDueOffers } from "./offers/expire.ts";
import { claimHeldBack, filterOffers } from "./offers/filter.ts";
import { offerResolvers } from "./offers/resolvers.ts";
import { dropExpiredCopies } from "./offers/words.ts";
import { ownDataResolvers } from "./own-data/resolvers.ts";
import { placements } from "./partners/placements.ts";
import { partnerRequestCounter } from "./partners/rate.ts";
import { partnerResolvers } from "./partners/resolvers.ts";
import { claimUnanswered, dropAbandonedPayments, reconcile } from "./payments/reconcile.ts";
import { paymentResolvers } from "./payments/resolvers.ts";
import { regionResolvers } from "./regions/resolvers.ts";
import type { Runtime, StoreSettings } from "./runtime.ts";
import { segmentResolvers } from "./segments/resolvers.ts";
import { statisticsResolvers } from "./statistics/resolvers.ts";
import { stockResolvers } from "./stock/resolvers.ts";
import { storeResolvers } from "./stores/resolvers.ts";
import { freeEndedHolds } from "./till/hold.ts";
import { lineResolvers } from "./till/line-resolvers.ts";
import { pruneTill } from "./till/prune.ts";
import { tillResolvers } from "./till/resolvers.ts";
import { trackingResolvers } from "./tracking/resolvers.ts";
import { forgetOldVisits } from "./tracking/retention.ts";
import { changeVisits } from "./visits/change.ts";
import { timeOutIdleVisits } from "./visits/end.ts";
import { visitResolvers } from "./visits/resolvers.ts";
import { claimWebhooks, serveWebhook } from "./webhooks/deliver.ts";
import { webhookResolvers } from "./webhooks/resolvers.ts";

/** The retailer: stores, the catalogue, visits, intents, offers, advice and the till. */
export function startStore(surroundings: Surroundings, settings: StoreSettings): Promise<RunningSubgraph> {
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

    parts.add(
      repeat("Ending what has run out", SECOND, log, async () => {
        await timeOutIdleVisits(runtime);
        await expireDueOffers(runtime);
        await endErasedOffers(runtime);
        await dropExpiredCopies(runtime);
        await freeEndedHolds(runtime);
        await creditDueRebates(runtime);
        await reviewDueAdvice(runtime);
      }),
    );
    parts.add(
      repeat("Pruning the store", 10 * MINUTE, log, async (signal) => {
        await runtime.events.prune();
        const kept = after(clock(), -settings.eventRetentionDays * DAY);
        await runtime.db.webhookDelivery.deleteMany({ where: { queuedAt: { lt: kept } } });
        await pruneRateLimits(runtime.db, clock());
        await dropStaleImports(runtime.db, clock());
        await pruneTill(runtime);
        await dropAbandonedPayments(runtime);
        await forgetOldProofs(runtime);
        await forgetOldVisits(runtime, signal);
      }),
    );

    parts.add(
      takeTurns(
        "Sending webhooks",
        SECOND / 5,
        log,
        () => claimWebhooks(runtime),
        (webhook, signal) => serveWebhook(runtime, webhook, signal),
      ),
    );

    parts.add(
      takeTurns(
        "Filtering offers",
        SECOND / 2,
        log,
        () => claimHeldBack(runtime),
        (offers) => filterOffers(runtime, offers),
      ),
    );
    parts.add(repeat("Tallying", 2 * SECOND, log, (signal) => tallyHappenings(runtime, signal)));
    parts.add(
      takeTurns(
        "Keeping insight current",
        SECOND,
        log,
        () => claimChores(runtime),
        (chore, signal) => doChore(runtime, chore, signal),
      ),
    );
    if (settings.bankUrl)
      parts.add(
        takeTurns(
          "Asking the bank",
          SECOND / 2,
          log,
          () => claimUnanswered(runtime),
          (unanswered) => reconcile(runtime, unanswered),
        ),
      );

    return executableSubgraph<Context>({
      name: "store",
      placements,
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
  });
}
