import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { claimUnsentLinks, mailLink } from "./accounts/mailed-links.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  if (!runtime.mailer) return [];
  return [
    startWorker(
      "Mailing links",
      SECOND / 2,
      log,
      () => claimUnsentLinks(runtime),
      (link) => mailLink(runtime, link),
    ),
  ];
}
