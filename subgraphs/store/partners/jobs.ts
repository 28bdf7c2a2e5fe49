import type { Webhook } from "../../../generated/prisma/store/client.ts";
import { MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { claimWebhooks, pruneDeliveries, serveWebhook } from "./webhooks/deliver.ts";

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
    repeat("Pruning webhook deliveries", 10 * MINUTE, log, () => pruneDeliveries(runtime)),
  ];
}
