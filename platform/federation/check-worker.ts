// Checks a published schema. graphql-js can take many seconds over a small invalid one, so check.ts runs this in a thread.
import { parentPort, workerData } from "node:worker_threads";
import { orRefusal, Refusal } from "../errors/refusal.ts";
import { checkSchema } from "./check/check-schema.ts";
import type { CheckJob, CheckResult } from "./check.ts";

const { published, publisher } = workerData as CheckJob;
const checked = orRefusal(() => checkSchema(published, publisher));
parentPort?.postMessage((checked instanceof Refusal ? { refusal: checked.message } : checked) satisfies CheckResult);
