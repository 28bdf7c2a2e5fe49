import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { takeTurns } from "../../../platform/runtime/turns.ts";
import type { Runtime } from "../runtime.ts";
import { tallyHappenings } from "./dashboards/tally.ts";
import { claimChores, doChore } from "./refresh.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    repeat("Counting pending metrics", 2 * SECOND, log, (signal) => tallyHappenings(runtime, signal)),
    takeTurns(
      "Refreshing segments and statistics",
      SECOND,
      log,
      () => claimChores(runtime),
      (chore, signal) => doChore(runtime, chore, signal),
    ),
  ];
}
