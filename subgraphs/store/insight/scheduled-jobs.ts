// Slow jobs that only one replica should run. The database stores when each is next due, under the job's name.

import { after, DAY, HOUR, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { computeSegments } from "../customers/segments/compute.ts";
import type { Runtime } from "../runtime.ts";
import { tallyPendingMetrics } from "./dashboards/tally.ts";
import { countDraws } from "./dashboards/uplift.ts";
import { learnAffinities } from "./recommendations/recommendations.ts";
import { publishDue } from "./statistics/schedule.ts";

const RETRY_AFTER = 5 * SECOND;
const MAX_TALLY_BATCHES = 20;

const SCHEDULED_JOBS = {
  purchases: {
    every: DAY,
    async run(runtime: Runtime) {
      await computeSegments(runtime);
      await learnAffinities(runtime);
    },
  },
  statistics: {
    every: 10 * MINUTE,
    async run(runtime: Runtime, signal?: AbortSignal) {
      await tallyPendingMetrics(runtime, { signal, maxBatches: MAX_TALLY_BATCHES });
      await countDraws(runtime, signal);
      await publishDue(runtime, signal);
    },
  },
};

type ScheduledJobName = keyof typeof SCHEDULED_JOBS;

export const SCHEDULED_JOB_NAMES = Object.keys(SCHEDULED_JOBS) as ScheduledJobName[];

/**
 * Claims the jobs that are due by moving their `dueAt` an hour forward, so that other replicas skip them. If this
 * replica dies, another runs them after that hour.
 */
export async function claimScheduledJobs({ db, clock }: Runtime): Promise<{ name: ScheduledJobName; dueAt: Date }[]> {
  const now = clock();
  return (await db.scheduledJob.updateManyAndReturn({
    where: { dueAt: { lte: now } },
    data: { dueAt: after(now, HOUR) },
  })) as { name: ScheduledJobName; dueAt: Date }[];
}

export async function runScheduledJob(
  runtime: Runtime,
  { name, dueAt }: { name: ScheduledJobName; dueAt?: Date },
  signal?: AbortSignal,
): Promise<void> {
  const startedAt = runtime.clock();
  let nextDueAt: Date | undefined;
  try {
    await SCHEDULED_JOBS[name].run(runtime, signal);
    // Counted from the start of the run, because the run may have missed work that became due after it started.
    nextDueAt = after(startedAt, signal?.aborted ? 0 : SCHEDULED_JOBS[name].every);
  } finally {
    nextDueAt ??= after(runtime.clock(), RETRY_AFTER);
    // Matches nothing if `dueAt` was reset during the run to ask for another run. The job then stays due.
    await runtime.db.scheduledJob.updateMany({ where: { name, dueAt }, data: { dueAt: nextDueAt } });
  }
}
