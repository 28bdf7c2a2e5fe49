import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { superviseAgents } from "./supervisor.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [superviseAgents(runtime, log)];
}
