import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { closeDueLeases } from "./leases/close.ts";
import { flagOverdueDeletions } from "./monitors/monitors.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    repeat("Closing expired leases and flagging overdue deletions", SECOND, log, async () => {
      await closeDueLeases(runtime);
      await flagOverdueDeletions(runtime);
    }),
  ];
}
