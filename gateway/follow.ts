import { randomUUID } from "node:crypto";
import { SERVICE } from "../platform/access/caller.ts";
import type { Stream } from "../platform/events/stream.ts";
import type { Subgraph, SubgraphResult } from "../platform/transport/subgraph.ts";

/**
 * Opens one of a subgraph's internal subscriptions, and keeps it open while `read` runs. No event is missed from the moment
 * that `read` is called. The events end when the signal aborts.
 */
export async function follow(
  subgraph: Subgraph,
  { text: query }: { text: string },
  signal: AbortSignal,
  read: (events: Stream<SubgraphResult>) => Promise<void>,
): Promise<void> {
  const outcome = await subgraph.subscribe({ query }, { caller: SERVICE, requestId: randomUUID() });
  if ("errors" in outcome) throw new Error(outcome.errors[0]?.message);
  const hangUp = (): void => void outcome.events.return();
  signal.addEventListener("abort", hangUp);
  try {
    if (!signal.aborted) await read(outcome.events);
  } finally {
    signal.removeEventListener("abort", hangUp);
    hangUp();
  }
}
