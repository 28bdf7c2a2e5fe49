import { z } from "zod";
import type { Feed } from "../../../platform/events/channel.ts";
import { appendEvent } from "../../../platform/events/table.ts";
import type { Runtime, Transaction } from "../runtime.ts";

/**
 * The gateways cache who holds each token. This feed tells them the id of each session, account, till, contract or
 * grant that has ended or changed.
 */
export const REVOCATIONS: Feed<{ id: string }> = {
  topic: "revocations",
  payload: z.object({ id: z.string() }),
  start: "next",
};

export type Revoke = (id: string) => Promise<void>;

/**
 * Runs a transaction in which `revoke(id)` invalidates the tokens that depend on that id. After the commit, it
 * publishes the revocations to the gateways before it returns.
 */
export async function inTransactionWithRevocations<T>(
  { db, events, clock }: Runtime,
  change: (tx: Transaction, revoke: Revoke) => Promise<T>,
): Promise<T> {
  const result = await db.$transaction((tx) =>
    change(tx, (id) => appendEvent(tx, [REVOCATIONS.topic], { id }, clock())),
  );
  await events.announce();
  return result;
}
