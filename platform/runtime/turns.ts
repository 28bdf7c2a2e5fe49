import type { Logger } from "pino";
import { repeat, type Stoppable } from "./tasks.ts";

/** Keeps claiming jobs that are due, and runs them side by side, so that a slow one holds up no other. */
export function takeTurns<Job>(
  name: string,
  everyMs: number,
  log: Logger,
  claim: () => Promise<Job[]>,
  run: (job: Job, signal: AbortSignal) => Promise<unknown>,
): Stoppable {
  const running = new Set<Promise<unknown>>();
  const claiming = repeat(name, everyMs, log, async (signal) => {
    for (const job of await claim()) {
      const turn = run(job, signal)
        .catch((error: unknown) => log.warn({ err: error }, `${name} failed and will be tried again`))
        .finally(() => running.delete(turn));
      running.add(turn);
    }
  });
  return {
    async stop() {
      await claiming.stop();
      await Promise.all(running);
    },
  };
}
