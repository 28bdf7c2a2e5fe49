import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { resumeErasures } from "./erase.ts";
import { idleGuestSweep } from "./idle-guests.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  const queueIdleGuests = idleGuestSweep(runtime);
  return [
    repeat("Erasing shoppers", SECOND, log, async (signal) => {
      await resumeErasures(runtime, signal);
      await queueIdleGuests();
    }),
  ];
}
