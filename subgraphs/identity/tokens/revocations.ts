import { z } from "zod";
import type { Feed } from "../../../platform/events/channel.ts";
import { appendEvent } from "../../../platform/events/table.ts";
import type { Runtime, Transaction } from "../runtime.ts";

/** Tells the gateways, which remember who holds a token, that what it rests on has ended or changed. */
export const REVOCATIONS: Feed<{ id: string }> = {
  topic: "revocations",
  payload: z.object({ id: z.string() }),
  start: "next",
};

export type Revoke = (id: string) => Promise<void>;

/** Runs a transaction that ends things. It returns only after the gateways have been sent word. */
export async function revoking<T>(
  { db, events, clock }: Runtime,
  change: (tx: Transaction, revoke: Revoke) => Promise<T>,
): Promise<T> {
  const result = await db.$transaction((tx) =>
    change(tx, (id) => appendEvent(tx, [REVOCATIONS.topic], { id }, clock())),
  );
  await events.announce();
  return result;
}
