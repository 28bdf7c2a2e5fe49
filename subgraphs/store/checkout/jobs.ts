import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { claimUnanswered, reconcile } from "./payments/reconcile.ts";
import { freeBudgetsOfExpiredHolds } from "./till/hold.ts";
import { creditDueRebates } from "./till/rebates.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    repeat("Releasing expired holds and crediting rebates", SECOND, log, async () => {
      await freeBudgetsOfExpiredHolds(runtime);
      await creditDueRebates(runtime);
    }),
    ...(runtime.settings.bankUrl
      ? [
          startWorker(
            "Asking the bank about unanswered payments",
            SECOND / 2,
            log,
            () => claimUnanswered(runtime),
            (unanswered) => reconcile(runtime, unanswered),
          ),
        ]
      : []),
  ];
}
