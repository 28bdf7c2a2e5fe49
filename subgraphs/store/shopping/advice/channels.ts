// Advice has two channels, as intents and offers do: requests go to the store's staff, and responses to the shopper.
import type { AdviceRequest } from "../../../../generated/prisma/store/client.ts";
import type { Feed } from "../../../../platform/events/channel.ts";
import { appendEvent } from "../../../../platform/events/table.ts";
import type { Transaction } from "../../runtime.ts";
import { type VisitEvent, type VisitKey, visitEvent, visitFeed, visitTopic } from "../visits/channels.ts";

export function adviceRequestFeed(storeId: string): Feed<VisitEvent> {
  return { topic: `advice-requests/${storeId}`, payload: visitEvent, start: "next" };
}

export function adviceResponseFeed(visit: VisitKey): Feed<VisitEvent> {
  return visitFeed("advice-responses", visit);
}

/** A change of state goes to both the staff and the shopper. A new estimate of the wait goes only to the shopper. */
export function appendAdviceEvent(
  tx: Transaction,
  request: AdviceRequest,
  to: "shopper" | "both",
  now: Date,
): Promise<void> {
  const shopperTopic = visitTopic("advice-responses", { id: request.visitId, shopperId: request.shopperId });
  return appendEvent(
    tx,
    to === "both" ? [adviceRequestFeed(request.storeId).topic, shopperTopic] : [shopperTopic],
    { id: request.id, gtin: request.gtin, storeId: request.storeId },
    now,
  );
}
