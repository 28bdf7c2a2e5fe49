// Deleting the data that is no longer needed.
import type { Logger } from "pino";
import { pruneRateLimits } from "../platform/database/rate-limit.ts";
import type { Sql } from "../platform/database/sql.ts";
import type { EventLog } from "../platform/events/log.ts";
import { type Clock, MINUTE } from "../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../platform/runtime/tasks.ts";
import { dropStaleImports } from "../platform/subgraph/import-staging.ts";

/** Each key names what its function deletes. The log uses that name if the function fails. */
export type Pruners<Runtime> = Record<string, (runtime: Runtime, signal: AbortSignal) => Promise<unknown>>;

/** For the tables that all areas of a subgraph use. Not every subgraph has an event log. */
export const COMMON_PRUNERS: Pruners<{ db: Sql; clock: Clock; events?: EventLog }> = {
  "old events": async ({ events }) => events?.prune(),
  "full rate limit buckets": ({ db, clock }) => pruneRateLimits(db, clock()),
  "unfinished imports": ({ db, clock }) => dropStaleImports(db, clock()),
};

/** Runs the pruners now and every ten minutes. They run one after another, so that they need only one connection. */
export function startPruning<Runtime>(pruners: Pruners<Runtime>, runtime: Runtime, log: Logger): Stoppable {
  return repeat("Pruning", 10 * MINUTE, log, async (signal) => {
    for (const [name, prune] of Object.entries(pruners)) {
      if (signal.aborted) return;
      try {
        await prune(runtime, signal);
      } catch (error) {
        if (!signal.aborted) log.warn({ err: error }, `Pruning ${name} failed and will be tried again`);
      }
    }
  });
}
