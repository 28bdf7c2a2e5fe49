import { after, DAY, HOUR, MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { computeSegments } from "../customers/segments/compute.ts";
import type { Runtime } from "../runtime.ts";
import { learnAffinities } from "./dashboards/recommendations.ts";
import { tallyHappenings } from "./dashboards/tally.ts";
import { countDraws } from "./dashboards/uplift.ts";
import { publishDue } from "./statistics/schedule.ts";

const RETRY = 5 * SECOND;

const CHORES = {
  purchases: { every: DAY, run: (runtime: Runtime) => computeSegments(runtime).then(() => learnAffinities(runtime)) },
  statistics: {
    every: 10 * MINUTE,
    run: (runtime: Runtime, signal?: AbortSignal) =>
      tallyHappenings(runtime, signal, 20)
        .then(() => countDraws(runtime, signal))
        .then(() => publishDue(runtime, signal)),
  },
};

type ChoreName = keyof typeof CHORES;

export const CHORE_NAMES = Object.keys(CHORES) as ChoreName[];

/** One replica takes each turn, by moving its time on. Should that one die, another takes over within the hour. */
export async function claimChores({ db, clock }: Runtime): Promise<{ name: ChoreName; dueAt: Date }[]> {
  const now = clock();
  return (await db.chore.updateManyAndReturn({
    where: { dueAt: { lte: now } },
    data: { dueAt: after(now, HOUR) },
  })) as { name: ChoreName; dueAt: Date }[];
}

export async function doChore(
  runtime: Runtime,
  { name, dueAt }: { name: ChoreName; dueAt?: Date },
  signal?: AbortSignal,
): Promise<void> {
  const startedAt = runtime.clock();
  let next: Date | undefined;
  try {
    await CHORES[name].run(runtime, signal);
    // From the start of the run, as it may have missed whatever fell due after that.
    next = after(startedAt, signal?.aborted ? 0 : CHORES[name].every);
  } finally {
    next ??= after(runtime.clock(), RETRY);
    // It stays due if something has asked for it meanwhile.
    await runtime.db.chore.updateMany({ where: { name, dueAt }, data: { dueAt: next } });
  }
}
