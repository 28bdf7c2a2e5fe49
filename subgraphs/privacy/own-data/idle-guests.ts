import { IdleGuestsClose } from "../../../generated/operations/subgraphs.ts";
import { after, MINUTE } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import type { Runtime } from "../runtime.ts";
import { queueErasures } from "./erase.ts";

const BATCH_SIZE = 200;
const INTERVAL = 10 * MINUTE;

/**
 * Returns a function that queues the erasure of guests whose session has ended. However often it is called, it asks the
 * identity subgraph only once in each interval, or again at once after a full batch.
 */
export function idleGuestSweep(runtime: Runtime): () => Promise<void> {
  const { db, peers, clock } = runtime;
  // The identity subgraph may still be starting.
  let dueAt = after(clock(), MINUTE);
  return async () => {
    if (clock() < dueAt) return;
    dueAt = after(clock(), INTERVAL);
    const ids = (await ask(peers.identity, IdleGuestsClose, { first: BATCH_SIZE })).idleGuestsClose;
    if (ids.length > 0) await db.$transaction((tx) => queueErasures(runtime, tx, ids, clock()));
    if (ids.length === BATCH_SIZE) dueAt = clock();
  };
}
