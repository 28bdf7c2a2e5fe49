import type { Offer } from "../../../generated/prisma/store/client.ts";
import type { Feed } from "../../../platform/events/channel.ts";
import { appendEvent } from "../../../platform/events/table.ts";
import type { Transaction } from "../runtime.ts";
import { type VisitEvent, type VisitKey, visitFeed, visitTopic } from "../visits/channels.ts";

export function appendOffer(
  tx: Transaction,
  { id, visitId, shopperId, gtin, storeId }: Offer,
  now: Date,
): Promise<void> {
  return appendEvent(tx, [visitTopic("offers", { id: visitId, shopperId })], { id, gtin, storeId }, now);
}

export function offersOf(visit: VisitKey): Feed<VisitEvent> {
  return visitFeed("offers", visit);
}
