import { z } from "zod";
import type { Visit } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { type Delivery, type Feed, follow } from "../../../../platform/events/channel.ts";
import { emptyStream, type Stream } from "../../../../platform/events/stream.ts";
import { appendEvent } from "../../../../platform/events/table.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { isOpen } from "./open-visit.ts";

/** The channels that lead to one shopper's phone, and last as long as a visit. */
const CHANNELS = ["offers", "advice-responses"] as const;
type Channel = (typeof CHANNELS)[number];

/** An offer or a request, with what filters look at. An event without an id says that the visit has ended. */
export const visitEvent = z.object({
  id: z.string().nullable(),
  gtin: z.string().nullish(),
  storeId: z.string().optional(),
});

export type VisitEvent = z.infer<typeof visitEvent>;
export type VisitKey = Pick<Visit, "id" | "shopperId">;

/** The shopper is part of the topic, so another's visit id leads to no events. */
export function visitTopic(channel: Channel, { id, shopperId }: VisitKey): string {
  return `${channel}/${shopperId}/${id}`;
}

export function visitFeed(channel: Channel, visit: VisitKey): Feed<VisitEvent> {
  return { topic: visitTopic(channel, visit), payload: visitEvent, start: "first", isLast: ({ id }) => id === null };
}

export function appendVisitEnded(tx: Transaction, visit: VisitKey, now: Date): Promise<void> {
  return appendEvent(
    tx,
    CHANNELS.map((channel) => visitTopic(channel, visit)),
    { id: null },
    now,
  );
}

export async function followVisit(
  { db, events, clock }: Runtime,
  shopper: Caller,
  { visitId, after }: { visitId: string; after?: string | null },
  feedOf: (visit: VisitKey) => Feed<VisitEvent>,
): Promise<Stream<Delivery<VisitEvent>>> {
  const key = { id: visitId, shopperId: shopper.id };
  // Subscribing comes first: a visit that ends after the look below is then heard to end.
  const stream = await follow(events, feedOf(key), after);
  const visit = await db.visit.findFirst({ where: key }).catch(async (error: unknown) => {
    await stream.return();
    throw error;
  });
  if (visit && isOpen(visit, clock())) return stream;
  await stream.return();
  if (!visit) throw new Denial("FORBIDDEN", "This is not one of your visits.");
  return emptyStream();
}
