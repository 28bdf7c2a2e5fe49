import { MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { reviewDueAdvice } from "./advice/dispatch.ts";
import { endErasedOffers, expireDueOffers } from "./offers/expire.ts";
import { claimHeldBack, filterOffers } from "./offers/filter.ts";
import { dropExpiredCopies } from "./offers/words.ts";
import { timeOutIdleVisits } from "./visits/end.ts";
import { forgetOldVisits } from "./visits/retention.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    repeat("Ending expired visits, offers and advice requests", SECOND, log, async () => {
      await timeOutIdleVisits(runtime);
      await expireDueOffers(runtime);
      await endErasedOffers(runtime);
      await dropExpiredCopies(runtime);
      await reviewDueAdvice(runtime);
    }),
    startWorker(
      "Filtering offers",
      SECOND / 2,
      log,
      () => claimHeldBack(runtime),
      (offers) => filterOffers(runtime, offers),
    ),
    repeat("Anonymising old visits", 10 * MINUTE, log, (signal) => forgetOldVisits(runtime, signal)),
  ];
}
