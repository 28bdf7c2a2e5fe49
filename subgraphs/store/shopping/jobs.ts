import { SECOND } from "../../../platform/runtime/clock.ts";
import type { Stoppable } from "../../../platform/runtime/tasks.ts";
import { repeat } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { handleOverdueAdvice } from "./advice/dispatch.ts";
import { endErasedOffers, expireDueOffers } from "./offers/expire.ts";
import { claimHeldBackOffers, filterOffers } from "./offers/filter.ts";
import { dropExpiredSealedWords } from "./offers/words.ts";
import { timeOutIdleVisits } from "./visits/end.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    repeat("Ending expired visits, offers and advice requests", SECOND, log, async () => {
      await timeOutIdleVisits(runtime);
      await expireDueOffers(runtime);
      await endErasedOffers(runtime);
      await dropExpiredSealedWords(runtime);
      await handleOverdueAdvice(runtime);
    }),
    startWorker(
      "Filtering offers",
      SECOND / 2,
      log,
      () => claimHeldBackOffers(runtime),
      (offers) => filterOffers(runtime, offers),
    ),
  ];
}
