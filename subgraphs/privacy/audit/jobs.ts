import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { sealAuditLog } from "./seal.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [repeat("Sealing the audit log", SECOND, log, () => sealAuditLog(runtime))];
}
