import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";

/** Something that runs until it is stopped. `stop` resolves once it has. */
export interface Stoppable {
  stop(): Promise<void>;
}

/** Waits, but no longer than until the signal. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => undefined);
}

/** Runs `job` now and then again, `everyMs` after each run has ended. A run of failures is logged once. */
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

  /** Stops every part, also when one fails, and then throws the first failure. */
  async stop(): Promise<void> {
    const failures: unknown[] = [];
    for (const part of this.#started.splice(0).reverse()) {
      await part.stop().catch((error: unknown) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  }
}

/** Runs `start`. If it fails, whatever it had added to the list is stopped first. */
export async function startAll<T>(start: (parts: StopList) => Promise<T>): Promise<T & Stoppable> {
  const parts = new StopList();
  try {
    return { ...(await start(parts)), stop: () => parts.stop() };
  } catch (error) {
    await parts.stop().catch(() => undefined);
    throw error;
  }
}

/** Stops all that `work` has started, however it ends. */
export function using<Result>(work: (parts: StopList) => Promise<Result>): Promise<Result> {
  const parts = new StopList();
  return work(parts).finally(() => parts.stop());
}
