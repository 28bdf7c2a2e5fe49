import { MINUTE } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { pruneTraces } from "./traces.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [repeat("Pruning wallet traces", 10 * MINUTE, log, () => pruneTraces(runtime))];
}
