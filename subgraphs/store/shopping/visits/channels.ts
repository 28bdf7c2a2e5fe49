import { z } from "zod";
import type { Visit } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { type Delivery, type Feed, subscribeToFeed } from "../../../../platform/events/channel.ts";
import { emptyStream, type Stream } from "../../../../platform/events/stream.ts";
import { appendEvent } from "../../../../platform/events/table.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { isOpen } from "./open-visit.ts";

/** The channels to one shopper's phone. They last as long as the visit. */
const CHANNELS = ["offers", "advice-responses"] as const;
type Channel = (typeof CHANNELS)[number];

/**
 * `id` is that of an offer or an advice request. The product and the store are there for subscriptions' filters. A null
 * `id` means that the visit has ended.
 */
export const visitEvent = z.object({
  id: z.string().nullable(),
  gtin: z.string().nullish(),
  storeId: z.string().optional(),
});

export type VisitEvent = z.infer<typeof visitEvent>;
export type VisitKey = Pick<Visit, "id" | "shopperId">;

/** The shopper's id is part of the topic, so the id of someone else's visit leads to no events. */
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

/** Subscribes to a feed of the shopper's own visit. The stream is empty if the visit has ended. */
export async function followVisit(
  { db, events, clock }: Runtime,
  shopper: Caller,
  { visitId, after }: { visitId: string; after?: string | null },
  feedOf: (visit: VisitKey) => Feed<VisitEvent>,
): Promise<Stream<Delivery<VisitEvent>>> {
  const key = { id: visitId, shopperId: shopper.id };
  // Subscribe before reading the visit. If the visit ends just after the read, the stream then still gets that event.
  const stream = await subscribeToFeed(events, feedOf(key), after);
  const visit = await db.visit.findFirst({ where: key }).catch(async (error: unknown) => {
    await stream.return();
    throw error;
  });
  if (visit && isOpen(visit, clock())) return stream;
  await stream.return();
  if (!visit) throw new Denial("FORBIDDEN", "This is not one of your visits.");
  return emptyStream();
}
