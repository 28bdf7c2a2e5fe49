import { pruneRateLimits } from "../../platform/database/rate-limit.ts";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { repeat } from "../../platform/runtime/tasks.ts";
import { dropStaleImports } from "../../platform/subgraph/import-staging.ts";
import type { Area } from "../area.ts";
import type { Context } from "./context.ts";

/** Prunes the tables that all areas use. */
export const housekeeping: Area<Context> = {
  resolvers: [],
  startJobs: ({ db, clock, log, events }) => [
    repeat("Pruning events, rate limits and unfinished imports", 10 * MINUTE, log, async () => {
      await events.prune();
      await pruneRateLimits(db, clock());
      await dropStaleImports(db, clock());
    }),
  ],
};
