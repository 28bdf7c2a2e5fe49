import type { Subgraph } from "../../../generated/prisma/identity/client.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../../../platform/runtime/tasks.ts";
import { startWorker } from "../../../platform/runtime/worker.ts";
import type { Runtime } from "../runtime.ts";
import { claimCopies, refreshCopy } from "./copy.ts";
import { removeThoseWithoutContract } from "./remove.ts";

export function startJobs(runtime: Runtime): Stoppable[] {
  const { log } = runtime;
  return [
    startWorker<Subgraph>(
      "Copying partners' fields",
      SECOND,
      log,
      (running) => claimCopies(runtime, running),
      (subgraph, signal) => refreshCopy(runtime, subgraph, signal),
    ),
    repeat("Removing the subgraphs of ended contracts", 2 * SECOND, log, () => removeThoseWithoutContract(runtime)),
  ];
}
