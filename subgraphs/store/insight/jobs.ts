import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { tallyPendingMetrics } from "./dashboards/tally.ts";
import { claimScheduledJobs, runScheduledJob } from "./scheduled-jobs.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    repeat("Counting pending metrics", 2 * SECOND, log, (signal) => tallyPendingMetrics(runtime, { signal })),
    startWorker(
      "Refreshing segments and statistics",
      SECOND,
      log,
      () => claimScheduledJobs(runtime),
      (job, signal) => runScheduledJob(runtime, job, signal),
    ),
  ];
}
