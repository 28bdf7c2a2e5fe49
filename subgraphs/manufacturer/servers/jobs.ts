import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { takeTurns } from "../../../platform/runtime/turns.ts";
import type { Runtime } from "../runtime.ts";
import { claimServers, refreshCopy } from "./refresh.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    takeTurns(
      "Copying brands' content",
      SECOND / 2,
      log,
      () => claimServers(runtime),
      (server, signal) => refreshCopy(runtime, server, signal),
    ),
  ];
}
