// A stored subscription is a filter and a cursor on a channel. Its notifications are the events after that cursor.

import { z } from "zod";
import { parseGtin } from "../../../../domain/barcodes/gtin.ts";
import { categoryHandle, handle } from "../../../../domain/names/handles.ts";
import type { Prisma, StoredSubscription } from "../../../../generated/prisma/store/client.ts";
import type {
  EventProperty,
  NotificationsAcknowledgeInput,
  QueryStoredSubscriptionsArgs,
  SubscriptionAddInput,
} from "../../../../generated/schema/store.ts";
import { type Caller, holderIds } from "../../../../platform/access/caller.ts";
import { type Connection, pageSize, paginate } from "../../../../platform/database/pagination.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import type { Batch } from "../../../../platform/events/channel.ts";
import { list, optionalChange, parseInput, text } from "../../../../platform/input/parse.ts";
import { ownedAtOrBelow } from "../../promotions/partner-limits/ownership.ts";
import { requireQuota } from "../../promotions/partner-limits/quota.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { Runtime } from "../../runtime.ts";
import { CHANNELS, type Notification } from "./channels.ts";

/** The limit for one organisation with all its subcontractors, or for one visit. */
const MAX_SUBSCRIPTIONS = 100;

/** Normalises a filter's values to the form that they have in events. */
const FILTER_VALUES: Record<EventProperty, z.ZodType<string>> = {
  PRODUCT: z.string().transform((barcode) => parseGtin(barcode, "filter")),
  STORE: text(60),
  REGION: handle,
  BRAND: handle,
  CATEGORY: categoryHandle,
};

export async function addSubscription(
  runtime: Runtime,
  caller: Caller,
  input: SubscriptionAddInput,
  webhook?: Prisma.WebhookCreateWithoutSubscriptionInput,
): Promise<StoredSubscription> {
  const { db, events } = runtime;
  const { channel } = input;
  const access = CHANNELS[channel];
  const topic = access.topic(caller, input.visitId ?? null);
  parseInput(z.object({ filter: optionalChange(list(z.unknown(), 10)) }), input);
  const filter = (input.filter ?? []).map(({ property, anyOf }, index) => {
    if (!access.filterable.includes(property))
      throw new Refusal("INVALID_INPUT", `${channel} events have no ${property}.`, "filter", index, "property");
    return { property, anyOf: parseInput(list(FILTER_VALUES[property], 1000), anyOf) };
  });

  const parent = await parentOf(runtime, caller, input);
  await requireQuota(runtime, caller, {
    max: MAX_SUBSCRIPTIONS,
    refusalMessage: `There can be at most ${MAX_SUBSCRIPTIONS} stored subscriptions. Remove one first.`,
    count: () => db.storedSubscription.count({ where: parent }),
    freeAllBut: (ownerIds) => db.storedSubscription.deleteMany({ where: { ...parent, ownerId: { notIn: ownerIds } } }),
  });
  const owner = { ownerId: caller.id, holdersAbove: holderIds(caller).slice(0, -1) };
  const cursor = await events.headCursor(topic);
  return db.storedSubscription.create({
    data: { ...owner, ...parent, channel, filter, cursor, webhook: webhook && { create: webhook } },
  });
}

/** The caller's own subscriptions. With `below`, also those of the grant holders below the caller. */
export function listSubscriptions(
  { db }: Runtime,
  caller: Caller,
  { below, ...args }: QueryStoredSubscriptionsArgs,
): Promise<Connection<StoredSubscription>> {
  return paginate(args, "id", (page) =>
    db.storedSubscription.findMany({
      ...page,
      where: below ? ownedAtOrBelow(caller) : { ownerId: caller.id },
      orderBy: { id: "asc" },
    }),
  );
}

/** A holder can also remove the subscriptions of the holders below it, because they count against the same limit. */
export async function removeSubscription({ db }: Runtime, caller: Caller, id: string): Promise<StoredSubscription> {
  const where = { id, ...ownedAtOrBelow(caller) };
  const subscription = requireFound(
    await db.storedSubscription.findFirst({ where }),
    "subscription of yours",
    "subscriptionId",
  );
  await db.storedSubscription.deleteMany({ where: { id } });
  return subscription;
}

/** Checks the caller's current rights, and not the rights that it had when it subscribed. */
export async function getNotifications(
  runtime: Runtime,
  caller: Caller,
  id: string,
  first?: number | null,
): Promise<Batch<Notification>> {
  await countPartnerRequest(runtime, caller);
  const subscription = await ownSubscription(runtime, caller, id);
  await runtime.events.flush();
  return CHANNELS[subscription.channel].read(runtime, caller, subscription, pageSize(first));
}

/**
 * Moves the cursor forward, and never back, so a late or repeated acknowledgement changes nothing. It tries again if
 * another request has moved the cursor at the same time.
 */
export async function acknowledge(
  runtime: Runtime,
  caller: Caller,
  input: NotificationsAcknowledgeInput,
): Promise<StoredSubscription> {
  const { db, events } = runtime;
  for (;;) {
    const subscription = await ownSubscription(runtime, caller, input.subscriptionId);
    const topic = CHANNELS[subscription.channel].topic(caller, subscription.visitId);
    const cursor = input.cursor ?? (await events.headCursor(topic));
    if (!events.precedes(topic, subscription.cursor, cursor)) return subscription;
    const [moved] = await db.storedSubscription.updateManyAndReturn({
      where: { id: subscription.id, cursor: subscription.cursor },
      data: { cursor },
    });
    if (moved) return moved;
  }
}

async function ownSubscription({ db }: Runtime, caller: Caller, id: string): Promise<StoredSubscription> {
  return requireFound(
    await db.storedSubscription.findFirst({ where: { id, ownerId: caller.id } }),
    "subscription of yours",
    "subscriptionId",
  );
}

/** The row that a new subscription belongs to: the shopper's visit, or the organisation's subscriber. */
async function parentOf(
  { db }: Runtime,
  caller: Caller,
  { channel, visitId }: SubscriptionAddInput,
): Promise<{ visitId: string } | { subscriberId: string }> {
  if (CHANNELS[channel].ofVisit) {
    const visit = await db.visit.findFirst({ where: { id: visitId ?? "", shopperId: caller.id } });
    return { visitId: requireFound(visit, "visit", "visitId").id };
  }
  const subscriber = await db.subscriber.findFirst({ where: { organizationId: caller.organizationId ?? "", channel } });
  if (!subscriber)
    throw new Denial("FORBIDDEN", `An administrator has to add your organisation as a subscriber to ${channel} first.`);
  return { subscriberId: subscriber.id };
}
