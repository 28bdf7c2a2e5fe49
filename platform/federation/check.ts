import { Refusal } from "../errors/refusal.ts";
import type { CheckedSchema } from "./check/check-schema.ts";
import type { Publisher } from "./check/findings.ts";
import { WorkerQueue } from "./in-worker.ts";

export interface CheckJob {
  published: string;
  publisher: Publisher;
}

export type CheckResult = CheckedSchema | { refusal: string };

const checks = new WorkerQueue<CheckJob, CheckResult>("check-worker.js", 10);

/** Runs `checkSchema` in a thread. `owner` is the organisation that asks. */
export async function checkInWorker(job: CheckJob, owner: string): Promise<CheckedSchema> {
  const result = await checks.run(job, { owner });
  if ("refusal" in result) throw new Refusal("SCHEMA_REFUSED", result.refusal);
  return result;
}
