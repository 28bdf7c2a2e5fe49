import type { Webhook } from "../../generated/prisma/store/client.ts";
import { pruneRateLimits } from "../../platform/database/rate-limit.ts";
import { after, DAY, MINUTE, SECOND } from "../../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../../platform/runtime/tasks.ts";
import { takeTurns } from "../../platform/runtime/turns.ts";
import { dropStaleImports } from "../../platform/subgraph/import-staging.ts";
import { creditDueRebates } from "./checkout/ledger/rebates.ts";
import { forgetOldProofs } from "./checkout/memberships/present.ts";
import { claimUnanswered, dropAbandonedPayments, reconcile } from "./checkout/payments/reconcile.ts";
import { freeEndedHolds } from "./checkout/till/hold.ts";
import { pruneTill } from "./checkout/till/prune.ts";
import { tallyHappenings } from "./insight/dashboards/tally.ts";
import { claimChores, doChore } from "./insight/refresh.ts";
import { claimWebhooks, serveWebhook } from "./partners/webhooks/deliver.ts";
import type { Runtime } from "./runtime.ts";
import { reviewDueAdvice } from "./shopping/advice/dispatch.ts";
import { endErasedOffers, expireDueOffers } from "./shopping/offers/expire.ts";
import { claimHeldBack, filterOffers } from "./shopping/offers/filter.ts";
import { dropExpiredCopies } from "./shopping/offers/words.ts";
import { forgetOldVisits } from "./shopping/tracking/retention.ts";
import { timeOutIdleVisits } from "./shopping/visits/end.ts";

/** Starts the subgraph's background jobs. */
export function startJobs(runtime: Runtime): Stoppable[] {
  const { clock, settings, log } = runtime;
  const jobs = [
    repeat("Ending what has run out", SECOND, log, async () => {
      await timeOutIdleVisits(runtime);
      await expireDueOffers(runtime);
      await endErasedOffers(runtime);
      await dropExpiredCopies(runtime);
      await freeEndedHolds(runtime);
      await creditDueRebates(runtime);
      await reviewDueAdvice(runtime);
    }),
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
    takeTurns(
      "Sending webhooks",
      SECOND / 5,
      log,
      (running: Webhook[]) => claimWebhooks(runtime, running),
      (webhook, signal) => serveWebhook(runtime, webhook, signal),
    ),
    takeTurns(
      "Filtering offers",
      SECOND / 2,
      log,
      () => claimHeldBack(runtime),
      (offers) => filterOffers(runtime, offers),
    ),
    repeat("Tallying", 2 * SECOND, log, (signal) => tallyHappenings(runtime, signal)),
    takeTurns(
      "Keeping insight current",
      SECOND,
      log,
      () => claimChores(runtime),
      (chore, signal) => doChore(runtime, chore, signal),
    ),
  ];
  if (settings.bankUrl)
    jobs.push(
      takeTurns(
        "Asking the bank",
        SECOND / 2,
        log,
        () => claimUnanswered(runtime),
        (unanswered) => reconcile(runtime, unanswered),
      ),
    );
  return jobs;
}
