import { z } from "zod";
import { ADVISORY_LOCK } from "../../../platform/database/locks.ts";
import type { Feed } from "../../../platform/events/channel.ts";
import { appendEvent } from "../../../platform/events/table.ts";
import type { Runtime, Transaction } from "../runtime.ts";

/** Tells the gateways that a subgraph's live version has changed. They then read all the live versions again. */
export const SUBGRAPH_CHANGES: Feed<{ name: string }> = {
  topic: "subgraphs",
  payload: z.object({ name: z.string() }),
  start: "next",
};

export type Announce = (subgraphName: string) => Promise<void>;

/** Changes to the registry run one at a time, because the checks of one subgraph depend on the others. */
export async function changeRegistry<Result>(
  { db, events, clock }: Runtime,
  change: (tx: Transaction, announce: Announce) => Promise<Result>,
): Promise<Result> {
  const result = await db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.subgraphRegistry})`;
    return change(tx, (name) => appendEvent(tx, [SUBGRAPH_CHANGES.topic], { name }, clock()));
  });
  await events.announce();
  return result;
}
