import type { Logger } from "pino";
import type { Agent } from "../../../generated/prisma/manufacturer/client.ts";
import { pause, repeat, type Stoppable } from "../../../platform/runtime/tasks.ts";
import type { Runtime } from "../runtime.ts";
import { runAgent } from "./run.ts";

const CHECK_EVERY_MS = 250;
const REST_AFTER_FAILURE_MS = 1000;

interface Run extends Stoppable {
  /** The last link of the chain that it runs under. */
  grant: string | undefined;
}

/** Keeps one run going for each agent that has a grant. On several replicas each runs it, and the offers are made once. */
export function superviseAgents(runtime: Runtime, log: Logger): Stoppable {
  const runs = new Map<string, Run>();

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
    for (const agent of await runtime.db.agent.findMany({ where: { status: { in: ["STARTING", "RUNNING"] } } })) {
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
    },
  };
}
