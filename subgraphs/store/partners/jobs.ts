import type { Webhook } from "../../../generated/prisma/store/client.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { claimWebhooks, serveWebhook } from "./webhooks/deliver.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    startWorker(
      "Sending webhooks",
      SECOND / 5,
      log,
      (running: Webhook[]) => claimWebhooks(runtime, running),
      (webhook, signal) => serveWebhook(runtime, webhook, signal),
    ),
  ];
}
