import { MINUTE } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { pruneMessages } from "./messages.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [repeat("Pruning wallet agents' messages", 10 * MINUTE, log, () => pruneMessages(runtime))];
}
