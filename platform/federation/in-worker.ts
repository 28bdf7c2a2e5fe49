import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { SECOND } from "../runtime/clock.ts";
import { packagePath } from "../runtime/package-root.ts";
import { schemaRefused } from "./check/findings.ts";

const HEAP_MB = 1024;

interface JobOptions {
  /** Whose job it is. Each owner has one job in the queue at a time, so that no owner can hold up the others for long. */
  owner: string;
  stopping?: AbortSignal;
}

/**
 * Runs a worker file of this folder once for each job, one job at a time. So work on a schema that anyone may have written
 * never blocks the event loop, and never takes more than one core.
 */
export class WorkerQueue<Job, Result> {
  readonly #file: string;
  readonly #seconds: number;
  readonly #lastOfOwner = new Map<string, Promise<unknown>>();
  #last: Promise<unknown> = Promise.resolve();

  constructor(file: string, timeLimitSeconds: number) {
    this.#file = packagePath("dist/platform/federation", file);
    this.#seconds = timeLimitSeconds;
  }

  /** Refuses the schema if the job takes too long. */
  run(job: Job, { owner, stopping }: JobOptions): Promise<Result> {
    const result = (this.#lastOfOwner.get(owner) ?? Promise.resolve()).then(() => {
      const inTurn = this.#last.then(() => this.#runNow(job, stopping));
      this.#last = inTurn.catch(() => undefined);
      return inTurn;
    });
    const forget = (): unknown => this.#lastOfOwner.get(owner) === ended && this.#lastOfOwner.delete(owner);
    const ended: Promise<unknown> = result.then(forget, forget);
    this.#lastOfOwner.set(owner, ended);
    return result;
  }

  async #runNow(workerData: Job, stopping?: AbortSignal): Promise<Result> {
    stopping?.throwIfAborted();
    const worker = new Worker(this.#file, {
      workerData,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
    });
    const timeout = AbortSignal.timeout(this.#seconds * SECOND);
    try {
      const signal = stopping ? AbortSignal.any([timeout, stopping]) : timeout;
      return (await once(worker, "message", { signal }))[0] as Result;
    } catch (error) {
      if (timeout.aborted) throw schemaRefused([`Work on the schema took more than ${this.#seconds} seconds.`]);
      throw error;
    } finally {
      await worker.terminate();
    }
  }
}
