import { pause, type Stoppable } from "./tasks.ts";

const POLL_MS = 10;

/** Counts work that is in progress. `stop` waits until all of it has finished, but no longer than `maxWaitMs`. */
export class InFlight implements Stoppable {
  readonly #maxWaitMs: number;
  #count = 0;

  constructor(maxWaitMs: number) {
    this.#maxWaitMs = maxWaitMs;
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#count++;
    try {
      return await work();
    } finally {
      this.#count--;
    }
  }

  async stop(): Promise<void> {
    const deadline = AbortSignal.timeout(this.#maxWaitMs);
    while (this.#count > 0 && !deadline.aborted) await pause(POLL_MS, deadline);
  }
}
