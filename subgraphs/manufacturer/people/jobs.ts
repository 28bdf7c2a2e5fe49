import { HOUR } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { dropStaleImports } from "../../../platform/subgraph/import-staging.ts";
import type { Runtime } from "../runtime.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [repeat("Pruning unfinished imports", HOUR, log, () => dropStaleImports(runtime.db, runtime.clock()))];
}
