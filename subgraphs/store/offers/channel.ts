import { z } from "zod";
import type { Offer, Visit } from "../../../generated/prisma/store/client.ts";
import type { Feed } from "../../../platform/events/channel.ts";
import { appendEvent } from "../../../platform/events/table.ts";
import type { Transaction } from "../runtime.ts";

/** An event without an offer says that the visit has ended. */
const offerEvent = z.object({ offerId: z.string().nullable() });

export type OfferEvent = z.infer<typeof offerEvent>;

type VisitKey = Pick<Visit, "id" | "shopperId">;

/** The shopper is part of the topic, so another's visit id leads to no events. */
function topicOf({ id, shopperId }: VisitKey): string {
  return `offers/${shopperId}/${id}`;
}

export function appendOffer(tx: Transaction, offer: Offer, now: Date): Promise<void> {
  return appendEvent(tx, [topicOf({ id: offer.visitId, shopperId: offer.shopperId })], { offerId: offer.id }, now);
}

export function appendVisitEnded(tx: Transaction, visit: VisitKey, now: Date): Promise<void> {
  return appendEvent(tx, [topicOf(visit)], { offerId: null }, now);
}

export function offersOf(visit: VisitKey): Feed<OfferEvent> {
  return { topic: topicOf(visit), payload: offerEvent, start: "first", isLast: ({ offerId }) => offerId === null };
}
