import type { Logger } from "pino";
import { repeat, type Stoppable } from "./tasks.ts";

/**
 * Keeps claiming jobs that are due, and runs them concurrently, so that a slow job delays no other. `claim` is given
 * the jobs that are still running in this process, because their leases may have expired if the clock has jumped.
 */
export function startWorker<Job>(
  name: string,
  everyMs: number,
  log: Logger,
  claim: (running: Job[]) => Promise<Job[]>,
  run: (job: Job, signal: AbortSignal) => Promise<unknown>,
): Stoppable {
  const running = new Map<Promise<unknown>, Job>();
  const claiming = repeat(name, everyMs, log, async (signal) => {
    for (const job of await claim([...running.values()])) {
      const finished = run(job, signal)
        .catch((error: unknown) => log.warn({ err: error }, `${name} failed and will be tried again`))
        .finally(() => running.delete(finished));
      running.set(finished, job);
    }
  });
  return {
    async stop() {
      await claiming.stop();
      await Promise.all(running.keys());
    },
  };
}
