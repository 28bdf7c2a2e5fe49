import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { claimServers, refreshCopy } from "./refresh.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    startWorker(
      "Copying brands' content",
      SECOND / 2,
      log,
      () => claimServers(runtime),
      (server, signal) => refreshCopy(runtime, server, signal),
    ),
  ];
}
