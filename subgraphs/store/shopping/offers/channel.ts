// The feed on which a shopper's phone receives the offers of one visit.
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Feed } from "../../../../platform/events/channel.ts";
import { appendEvent, type NewEvent } from "../../../../platform/events/table.ts";
import type { Transaction } from "../../runtime.ts";
import { type VisitEvent, type VisitKey, visitFeed, visitTopic } from "../visits/channels.ts";

export function offerEvent({ id, visitId, shopperId, gtin, storeId }: Offer): NewEvent & { payload: VisitEvent } {
  return { topic: visitTopic("offers", { id: visitId, shopperId }), payload: { id, gtin, storeId } };
}

export function appendOfferEvent(tx: Transaction, offer: Offer, now: Date): Promise<void> {
  const { topic, payload } = offerEvent(offer);
  return appendEvent(tx, [topic], payload, now);
}

export function offerFeed(visit: VisitKey): Feed<VisitEvent> {
  return visitFeed("offers", visit);
}
