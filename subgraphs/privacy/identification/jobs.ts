import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { copyModel, reserveDueSystems } from "./copy.ts";
import { identifyDue } from "./identify.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    startWorker(
      "Copying public user models",
      SECOND / 2,
      log,
      () => reserveDueSystems(runtime),
      (system, signal) => copyModel(runtime, system, signal),
    ),
    repeat("Identifying shoppers", SECOND / 2, log, (signal) => identifyDue(runtime, undefined, signal)),
  ];
}
