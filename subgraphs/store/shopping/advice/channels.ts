import type { AdviceRequest } from "../../../../generated/prisma/store/client.ts";
import type { Feed } from "../../../../platform/events/channel.ts";
import { appendEvent } from "../../../../platform/events/table.ts";
import type { Transaction } from "../../runtime.ts";
import { type VisitEvent, type VisitKey, visitEvent, visitFeed, visitTopic } from "../visits/channels.ts";

// Two chained channels, like intents and offers: requests go to the store's staff, and responses to the one shopper.

export function requestsIn(storeId: string): Feed<VisitEvent> {
  return { topic: `advice-requests/${storeId}`, payload: visitEvent, start: "next" };
}

export function responsesTo(visit: VisitKey): Feed<VisitEvent> {
  return visitFeed("advice-responses", visit);
}

/** Staff hear of a change of state. The shopper also hears of a new estimate. */
export function appendAdvice(
  tx: Transaction,
  request: AdviceRequest,
  to: "shopper" | "both",
  now: Date,
): Promise<void> {
  const shopper = visitTopic("advice-responses", { id: request.visitId, shopperId: request.shopperId });
  return appendEvent(
    tx,
    to === "both" ? [requestsIn(request.storeId).topic, shopper] : [shopper],
    { id: request.id, gtin: request.gtin, storeId: request.storeId },
    now,
  );
}
