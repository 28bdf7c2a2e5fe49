import type { Logger } from "pino";
import { HOUR } from "../../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../../platform/runtime/tasks.ts";
import { takeTurns } from "../../platform/runtime/turns.ts";
import { dropStaleImports } from "../../platform/subgraph/import-staging.ts";
import { superviseAgents } from "./brand-agents/supervisor.ts";
import type { Runtime } from "./runtime.ts";
import { claimServers, refreshCopy } from "./servers/refresh.ts";

/** Starts the subgraph's background jobs. */
export function startJobs(runtime: Runtime, log: Logger): Stoppable[] {
  return [
    repeat("Pruning", HOUR, log, () => dropStaleImports(runtime.db, runtime.clock())),
    superviseAgents(runtime, log),
    takeTurns(
      "Copying brands' content",
      500,
      log,
      () => claimServers(runtime),
      (server, signal) => refreshCopy(runtime, server, signal),
    ),
  ];
}
