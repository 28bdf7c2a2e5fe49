import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { Agent } from "../../../generated/prisma/manufacturer/client.ts";
import { pause, repeat, type Stoppable } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { runBrandAgent } from "./run.ts";

const CHECK_EVERY_MS = 250;
const LEASE_SECONDS = 5;
const RESTART_DELAY_MS = 1000;

interface Run extends Stoppable {
  /** The last link of the grant chain that the run uses. When it changes, the run is restarted. */
  grant: string | undefined;
}

/**
 * Keeps each brand agent that has a grant running on exactly one replica. That replica holds a lease on it, and another
 * replica takes over when the lease expires.
 */
export function superviseBrandAgents(runtime: Runtime, log: Logger): Stoppable {
  const runs = new Map<string, Run>();
  const runnerId = randomUUID();

  function start(brandAgent: Agent): Run {
    const stopping = new AbortController();
    const { signal } = stopping;
    const ended = runBrandAgent(runtime, brandAgent, signal)
      .catch((error: unknown) => {
        if (!signal.aborted)
          log.warn({ err: error, holderId: brandAgent.holderId }, "an agent failed and will start again");
        return pause(RESTART_DELAY_MS, signal);
      })
      .finally(() => runs.delete(brandAgent.holderId));
    return {
      grant: brandAgent.chain.at(-1),
      stop() {
        stopping.abort();
        return ended;
      },
    };
  }

  const checks = repeat("Starting agents", CHECK_EVERY_MS, log, async () => {
    const leased = await runtime.db.$queryRaw<Agent[]>`
      -- Takes the leases that are free or have expired, and renews those of this replica that end within 3 seconds.
      WITH renewed AS (
        UPDATE "Agent" SET "runnerId" = ${runnerId}, "leasedUntil" = now() + ${LEASE_SECONDS}::int * interval '1 second'
        WHERE status IN ('STARTING', 'RUNNING') AND coalesce(
          "leasedUntil" < now() + CASE "runnerId" WHEN ${runnerId} THEN interval '3 seconds' ELSE interval '0' END,
          true)
        RETURNING "holderId"
      )
      -- This SELECT sees the rows from before the update, so it adds the leases that were just taken.
      SELECT * FROM "Agent"
      WHERE status IN ('STARTING', 'RUNNING') AND ("runnerId" = ${runnerId} OR "holderId" IN (TABLE renewed))`;
    for (const [holderId, run] of runs) {
      if (!leased.some((brandAgent) => brandAgent.holderId === holderId)) await run.stop();
    }
    for (const brandAgent of leased) {
      const run = runs.get(brandAgent.holderId);
      if (run?.grant === brandAgent.chain.at(-1)) continue;
      await run?.stop();
      runs.set(brandAgent.holderId, start(brandAgent));
    }
  });

  return {
    async stop() {
      await checks.stop();
      await Promise.all([...runs.values()].map((run) => run.stop()));
      await runtime.db.agent
        .updateMany({ where: { runnerId }, data: { runnerId: null, leasedUntil: null } })
        .catch(() => undefined);
    },
  };
}
