import { after, DAY, HOUR, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { computeSegments } from "../customers/segments/compute.ts";
import type { Runtime } from "../runtime.ts";
import { tallyPendingMetrics } from "./dashboards/tally.ts";
import { countDraws } from "./dashboards/uplift.ts";
import { learnAffinities } from "./recommendations/recommendations.ts";
import { publishDue } from "./statistics/schedule.ts";

const RETRY = 5 * SECOND;

const SCHEDULED_JOBS = {
  purchases: { every: DAY, run: (runtime: Runtime) => computeSegments(runtime).then(() => learnAffinities(runtime)) },
  statistics: {
    every: 10 * MINUTE,
    run: (runtime: Runtime, signal?: AbortSignal) =>
      tallyPendingMetrics(runtime, signal, 20)
        .then(() => countDraws(runtime, signal))
        .then(() => publishDue(runtime, signal)),
  },
};

type ScheduledJobName = keyof typeof SCHEDULED_JOBS;

export const SCHEDULED_JOB_NAMES = Object.keys(SCHEDULED_JOBS) as ScheduledJobName[];

/** One replica takes each turn, by moving its time on. Should that one die, another takes over within the hour. */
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
  let next: Date | undefined;
  try {
    await SCHEDULED_JOBS[name].run(runtime, signal);
    // From the start of the run, as it may have missed whatever fell due after that.
    next = after(startedAt, signal?.aborted ? 0 : SCHEDULED_JOBS[name].every);
  } finally {
    next ??= after(runtime.clock(), RETRY);
    // It stays due if something has asked for it meanwhile.
    await runtime.db.scheduledJob.updateMany({ where: { name, dueAt }, data: { dueAt: next } });
  }
}
