import type { Webhook } from "../../generated/prisma/store/client.ts";
import { pruneRateLimits } from "../../platform/database/rate-limit.ts";
import { after, DAY, MINUTE, SECOND } from "../../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../../platform/runtime/tasks.ts";
import { takeTurns } from "../../platform/runtime/turns.ts";
import { dropStaleImports } from "../../platform/subgraph/import-staging.ts";
import { reviewDueAdvice } from "./advice/dispatch.ts";
import { tallyHappenings } from "./insight/tally.ts";
import { claimChores, doChore } from "./insight/upkeep.ts";
import { creditDueRebates } from "./ledger/rebates.ts";
import { forgetOldProofs } from "./memberships/present.ts";
import { endErasedOffers, expireDueOffers } from "./offers/expire.ts";
import { claimHeldBack, filterOffers } from "./offers/filter.ts";
import { dropExpiredCopies } from "./offers/words.ts";
import { claimUnanswered, dropAbandonedPayments, reconcile } from "./payments/reconcile.ts";
import type { Runtime } from "./runtime.ts";
import { freeEndedHolds } from "./till/hold.ts";
import { pruneTill } from "./till/prune.ts";
import { forgetOldVisits } from "./tracking/retention.ts";
import { timeOutIdleVisits } from "./visits/end.ts";
import { claimWebhooks, serveWebhook } from "./webhooks/deliver.ts";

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
