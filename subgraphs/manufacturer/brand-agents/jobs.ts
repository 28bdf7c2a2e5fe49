import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { superviseBrandAgents } from "./supervisor.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [superviseBrandAgents(runtime, log)];
}
