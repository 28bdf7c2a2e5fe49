import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { Agent } from "../../../generated/prisma/manufacturer/client.ts";
import { pause, repeat, type Stoppable } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { runAgent } from "./run.ts";

const CHECK_EVERY_MS = 250;
const LEASE_SECONDS = 5;
const REST_AFTER_FAILURE_MS = 1000;

interface Run extends Stoppable {
  /** The last link of the chain that it runs under. */
  grant: string | undefined;
}

/** Keeps one run going for each agent that has a grant. One replica has each, under a lease that another takes over when it lapses. */
export function superviseAgents(runtime: Runtime, log: Logger): Stoppable {
  const runs = new Map<string, Run>();
  const runnerId = randomUUID();

  function start(agent: Agent): Run {
    const stopping = new AbortController();
    const { signal } = stopping;
    const ended = runAgent(runtime, agent, signal)
      .catch((error: unknown) => {
        if (!signal.aborted) log.warn({ err: error, holderId: agent.holderId }, "an agent failed and will start again");
        return pause(REST_AFTER_FAILURE_MS, signal);
      })
      .finally(() => runs.delete(agent.holderId));
    return {
      grant: agent.chain.at(-1),
      stop() {
        stopping.abort();
        return ended;
      },
    };
  }

  const checks = repeat("Starting agents", CHECK_EVERY_MS, log, async () => {
    const agents = await runtime.db.$queryRaw<Agent[]>`
      WITH renewed AS (
        UPDATE "Agent" SET "runnerId" = ${runnerId}, "leasedUntil" = now() + ${LEASE_SECONDS}::int * interval '1 second'
        WHERE status IN ('STARTING', 'RUNNING') AND coalesce("leasedUntil" < now() + CASE "runnerId" WHEN ${runnerId} THEN interval '3 seconds' ELSE interval '0' END, true)
        RETURNING "holderId"
      )
      SELECT * FROM "Agent" WHERE status IN ('STARTING', 'RUNNING') AND ("runnerId" = ${runnerId} OR "holderId" IN (TABLE renewed))`;
    for (const [holderId, run] of runs) if (!agents.some((agent) => agent.holderId === holderId)) await run.stop();
    for (const agent of agents) {
      const run = runs.get(agent.holderId);
      if (run?.grant === agent.chain.at(-1)) continue;
      await run?.stop();
      runs.set(agent.holderId, start(agent));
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
