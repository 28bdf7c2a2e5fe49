import type { Logger } from "pino";
import { pruneRateLimits } from "../../platform/database/rate-limit.ts";
import { MINUTE, SECOND } from "../../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../../platform/runtime/tasks.ts";
import { takeTurns } from "../../platform/runtime/turns.ts";
import { dropStaleImports } from "../../platform/subgraph/import-staging.ts";
import { sealAuditLog } from "./audit/seal.ts";
import { claimSystems, copyModel } from "./identification/copy.ts";
import { identifyDue } from "./identification/identify.ts";
import { closeDueLeases } from "./outsourcing/leases/close.ts";
import { flagOverdueDeletions } from "./outsourcing/monitors/monitors.ts";
import { resumeErasures } from "./own-data/erase.ts";
import { idleGuestSweep } from "./own-data/idle-guests.ts";
import type { Runtime } from "./runtime.ts";
import { pruneTraces } from "./wallet/traces.ts";
import { pruneMessages } from "./wallet-agents/filter.ts";

/** Starts the subgraph's background jobs. */
export function startJobs(runtime: Runtime, log: Logger): Stoppable[] {
  const { clock } = runtime;
  const queueIdleGuests = idleGuestSweep(runtime);
  return [
    takeTurns(
      "Copying public user models",
      SECOND / 2,
      log,
      () => claimSystems(runtime),
      (system, signal) => copyModel(runtime, system, signal),
    ),
    repeat("Identifying shoppers", SECOND / 2, log, (signal) => identifyDue(runtime, undefined, signal)),
    repeat("Sealing the audit log", SECOND, log, () => sealAuditLog(runtime)),
    repeat("Erasing shoppers", SECOND, log, async (signal) => {
      await resumeErasures(runtime, signal);
      await queueIdleGuests();
    }),
    repeat("Watching outsourced work", SECOND, log, async () => {
      await closeDueLeases(runtime);
      await flagOverdueDeletions(runtime);
    }),
    repeat("Pruning", 10 * MINUTE, log, async () => {
      await pruneRateLimits(runtime.db, clock());
      await dropStaleImports(runtime.db, clock());
      await pruneTraces(runtime);
      await pruneMessages(runtime);
    }),
  ];
}
