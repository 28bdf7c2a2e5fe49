// The channels that a stored subscription can read: who may read each, and how its events can be filtered.

import { z } from "zod";
import { categoryAndAncestors } from "../../../../domain/names/handles.ts";
import type { Channel, StoredSubscription } from "../../../../generated/prisma/store/client.ts";
import { EventProperty, type Right } from "../../../../generated/schema/store.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { type Batch, type Delivery, type Feed, readAfter } from "../../../../platform/events/channel.ts";
import type { Runtime } from "../../runtime.ts";
import { adviceRequestFeed, adviceResponseFeed } from "../../shopping/advice/channels.ts";
import { workplaceOf } from "../../shopping/advice/serve.ts";
import { type IntentEvent, intentFeed } from "../../shopping/intents/channel.ts";
import { offerFeed } from "../../shopping/offers/channel.ts";
import type { VisitEvent } from "../../shopping/visits/channels.ts";

export interface Notification {
  cursor: string;
  intent?: Delivery<IntentEvent>;
  offerId?: string | null;
  adviceId?: string | null;
}

export const storedFilter = z.array(z.object({ property: z.enum(EventProperty), anyOf: z.array(z.string()) }));

type ReadPosition = Pick<StoredSubscription, "visitId" | "filter" | "cursor">;

/** What stored subscriptions need from a channel, whatever the type of its events. */
export interface ChannelAccess {
  /** Whether the channel belongs to one visit, and so to one shopper. */
  ofVisit: boolean;
  filterable: readonly string[];
  topic(caller: Caller, visitId: string | null): string;
  read(runtime: Runtime, caller: Caller, reading: ReadPosition, size: number): Promise<Batch<Notification>>;
}

function defineChannel<Payload extends object>(definition: {
  /** The right that is needed to read the channel. Publishing has its own mutation and its own right. */
  right: Right;
  ofVisit: boolean;
  feed(caller: Caller, visit: { id: string; shopperId: string }): Feed<Payload>;
  /** The properties that a filter may name, each with a function that reads its values from an event. */
  properties: Partial<Record<EventProperty, (event: Payload) => readonly (string | null)[]>>;
  notification(event: Delivery<Payload>): Notification;
}): ChannelAccess {
  const { right, ofVisit, properties } = definition;
  function feedOf(caller: Caller, visitId: string | null): Feed<Payload> {
    if (!hasRight(caller, right)) throw new Denial("FORBIDDEN", `Reading this channel needs the right ${right}.`);
    return definition.feed(caller, { id: visitId ?? "", shopperId: caller.id });
  }
  return {
    ofVisit,
    filterable: Object.keys(properties),
    topic: (caller, visitId) => feedOf(caller, visitId).topic,
    async read({ events }, caller, { visitId, filter, cursor }, size) {
      const feed = feedOf(caller, visitId);
      const conditions = storedFilter.parse(filter);
      const admits = (event: Payload): boolean =>
        feed.isVisible?.(event) !== false &&
        conditions.every(({ property, anyOf }) =>
          properties[property]?.(event).some((value) => value !== null && anyOf.includes(value)),
        );
      const batch = await readAfter(events, { ...feed, isVisible: admits }, cursor, size);
      return { ...batch, items: batch.items.map(definition.notification) };
    },
  };
}

const visitEventProperties = {
  PRODUCT: ({ gtin }: VisitEvent) => [gtin ?? null],
  STORE: ({ storeId }: VisitEvent) => [storeId ?? null],
};
const adviceNotification = ({ cursor, id }: Delivery<VisitEvent>): Notification => ({ cursor, adviceId: id });

export const CHANNELS: Record<Channel, ChannelAccess> = {
  INTENTS: defineChannel({
    right: "INTENTS_READ",
    ofVisit: false,
    feed: intentFeed,
    properties: {
      PRODUCT: ({ product }) => [product.gtin],
      STORE: ({ store }) => [store.id],
      REGION: ({ store }) => store.regions,
      BRAND: ({ product }) => [product.brandHandle],
      CATEGORY: ({ product }) => categoryAndAncestors(product.categoryHandle ?? ""),
    },
    notification: (intent) => ({ cursor: intent.cursor, intent }),
  }),
  OFFERS: defineChannel({
    right: "SHOP",
    ofVisit: true,
    feed: (_, visit) => offerFeed(visit),
    properties: visitEventProperties,
    notification: ({ cursor, id }) => ({ cursor, offerId: id }),
  }),
  ADVICE_REQUESTS: defineChannel({
    right: "ADVICE_GIVE",
    ofVisit: false,
    feed: (staff) => adviceRequestFeed(workplaceOf(staff)),
    properties: visitEventProperties,
    notification: adviceNotification,
  }),
  ADVICE_RESPONSES: defineChannel({
    right: "SHOP",
    ofVisit: true,
    feed: (_, visit) => adviceResponseFeed(visit),
    properties: visitEventProperties,
    notification: adviceNotification,
  }),
};
