// Starting, repeating and stopping background work.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";

/** Something that runs until it is stopped. `stop` resolves when it has finished stopping. */
export interface Stoppable {
  stop(): Promise<void>;
}

/** Sleeps. Returns early, without an error, when the signal aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => undefined);
}

/** Runs `job` now, and again `everyMs` after each run has ended. Of consecutive failures, only the first is logged. */
export function repeat(
  name: string,
  everyMs: number,
  log: Logger,
  job: (signal: AbortSignal) => Promise<unknown>,
): Stoppable {
  const stopping = new AbortController();
  const { signal } = stopping;

  async function loop(): Promise<void> {
    let failing = false;
    while (!signal.aborted) {
      try {
        await job(signal);
        failing = false;
      } catch (error) {
        if (!failing && !signal.aborted) log.warn({ err: error }, `${name} failed and will be tried again`);
        failing = true;
      }
      await pause(everyMs, signal);
    }
  }

  const done = loop();
  return {
    stop() {
      stopping.abort();
      return done;
    },
  };
}

/** Collects what has been started, and stops it in the reverse order. */
export class StopList implements Stoppable {
  readonly #started: Stoppable[] = [];

  add<T extends Stoppable>(part: T): T {
    this.#started.push(part);
    return part;
  }

  /** Stops every part, even if some fail, and then throws the first failure. */
  async stop(): Promise<void> {
    const failures: unknown[] = [];
    for (const part of this.#started.splice(0).reverse()) {
      await part.stop().catch((error: unknown) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  }
}

/**
 * Runs `start`, and adds a `stop` for all its parts to the result. If `start` fails, stops the parts started so far.
 */
export async function startAll<T>(start: (parts: StopList) => Promise<T>): Promise<T & Stoppable> {
  const parts = new StopList();
  try {
    return { ...(await start(parts)), stop: () => parts.stop() };
  } catch (error) {
    await parts.stop().catch(() => undefined);
    throw error;
  }
}

/** Runs `work`, and then stops everything that it added to the list, whether it succeeded or failed. */
export function using<Result>(work: (parts: StopList) => Promise<Result>): Promise<Result> {
  const parts = new StopList();
  return work(parts).finally(() => parts.stop());
}
