// Sends intents to partners' webhooks. A replica leases a webhook, sends for one short turn, and gives the lease back.

import { Webhook as Signer } from "standardwebhooks";
import type { Webhook, WebhookDelivery } from "../../../../generated/prisma/store/client.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { redeliver } from "../../../../platform/events/channel.ts";
import { after, DAY, epochSeconds, HOUR, MINUTE, SECOND } from "../../../../platform/runtime/clock.ts";
import { grantHolder } from "../../../../platform/transport/grant-holder.ts";
import { CallFailed } from "../../../../platform/transport/outbound.ts";
import { shelfPrice } from "../../catalogue/products/prices.ts";
import type { Runtime } from "../../runtime.ts";
import { intentFeed } from "../../shopping/intents/channel.ts";
import { pseudonymFor } from "../../shopping/intents/pseudonyms.ts";
import { CHANNELS } from "../notifications/channels.ts";
import { acknowledge } from "../notifications/subscriptions.ts";
import { webhookSecret } from "./webhooks.ts";

/** The waits between attempts. After the last attempt, the delivery is marked as failed and the next one is sent. */
const RETRY_AFTER = [SECOND, 5 * SECOND, 30 * SECOND, 5 * MINUTE, 30 * MINUTE, 2 * HOUR];
/**
 * A turn starts no more calls after this time. So the rights that it read at its start are still fresh, and it ends
 * well within its lease.
 */
const TURN_LENGTH = SECOND / 2;
const LEASE = 30 * SECOND;
/** The wait after a turn that found the webhook paused, or that failed because of a fault in this server. */
const LOOK_AGAIN_AFTER = 5 * SECOND;
const BATCH_SIZE = 100;
/** Even with no new intents, the stored cursor is renewed this often, so that it does not expire. */
const RENEW_CURSOR_AFTER = HOUR;
const PAUSED = "Paused, as its grant does not allow reading intents now.";

/** How a turn ended: what to show the partner, and how many milliseconds to wait before the next turn. */
interface TurnOutcome {
  problem: string | null;
  wait: number;
}

/** Leases each webhook that is due by moving its `dueAt` forward, so that other replicas skip it. */
export function claimWebhooks({ db, clock }: Runtime, running: Webhook[]): Promise<Webhook[]> {
  const now = clock();
  const where = { dueAt: { lte: now }, id: { notIn: running.map(({ id }) => id) } };
  return db.webhook.updateManyAndReturn({ where, data: { dueAt: after(now, LEASE) } });
}

/** Takes one turn, and gives the lease back however the turn ends. */
export async function serveWebhook(runtime: Runtime, webhook: Webhook, signal: AbortSignal): Promise<void> {
  let outcome: TurnOutcome = { problem: webhook.problem, wait: LOOK_AGAIN_AFTER };
  try {
    outcome = await sendPending(runtime, webhook, signal);
  } finally {
    const data = { problem: outcome.problem, dueAt: after(runtime.clock(), outcome.wait) };
    await runtime.db.webhook.updateMany({ where: { id: webhook.id }, data });
  }
}

/** Sends pending deliveries in order. A failing delivery blocks the later ones until it has used all its attempts. */
async function sendPending(runtime: Runtime, webhook: Webhook, signal: AbortSignal): Promise<TurnOutcome> {
  const { db, clock } = runtime;
  const deadline = performance.now() + TURN_LENGTH;
  const caller = await grantHolder(runtime.peers.identity, webhook.grantId);
  if (!caller || !hasRight(caller, "INTENTS_READ")) return { problem: PAUSED, wait: LOOK_AGAIN_AFTER };

  let problem = webhook.problem === PAUSED ? null : webhook.problem;
  const readPending = (): Promise<WebhookDelivery[]> =>
    db.webhookDelivery.findMany({
      where: { webhookId: webhook.id, state: "PENDING" },
      orderBy: { id: "asc" },
      take: BATCH_SIZE,
    });
  let deliveries = await readPending();
  if (deliveries.length === 0) {
    problem = (await queueDeliveries(runtime, caller, webhook.id)) ?? problem;
    deliveries = await readPending();
  }
  for (const [index, delivery] of deliveries.entries()) {
    const outOfTime = signal.aborted || (index > 0 && performance.now() > deadline);
    if (outOfTime || delivery.dueAt > clock() || !(await attemptDelivery(runtime, caller, webhook, delivery))) break;
  }
  return { problem, wait: 0 };
}

/** Creates deliveries for the subscription's next intents. Returns a problem to show the partner, if there is one. */
async function queueDeliveries(runtime: Runtime, caller: Caller, id: string): Promise<string | undefined> {
  const { db, clock } = runtime;
  const subscription = await db.storedSubscription.findUniqueOrThrow({ where: { id } });
  try {
    const { items, cursor } = await CHANNELS.INTENTS.read(runtime, caller, subscription, BATCH_SIZE);
    const waiting = { webhookId: id, state: "PENDING", queuedAt: clock(), dueAt: clock() } as const;
    if (items.length > 0)
      await db.webhookDelivery.createMany({
        data: items.map((item) => ({ ...waiting, cursor: item.cursor })),
        skipDuplicates: true,
      });
    if (runtime.events.precedes(intentFeed(caller).topic, subscription.cursor, cursor, RENEW_CURSOR_AFTER))
      await acknowledge(runtime, caller, { subscriptionId: id, cursor });
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal && error.code === "CURSOR_EXPIRED")) throw error;
    await acknowledge(runtime, caller, { subscriptionId: id });
    return `The webhook fell behind by more than the retention period. Any intents up to ${clock().toISOString()} were skipped.`;
  }
}

/** Tries to send a delivery once. Returns true if it is finished: delivered, or failed for the last time. */
async function attemptDelivery(
  runtime: Runtime,
  caller: Caller,
  webhook: Webhook,
  { id, cursor, attempts }: WebhookDelivery,
): Promise<boolean> {
  const now = runtime.clock();
  const body = await bodyOf(runtime, caller, cursor);
  let failure = body === null ? "The intent is no longer kept, or no longer within the grant" : undefined;
  if (body !== null) {
    const signature = new Signer(webhookSecret(runtime, webhook.id)).sign(id, now, body);
    const headers = {
      "webhook-id": id,
      "webhook-timestamp": String(epochSeconds(now)),
      "webhook-signature": signature,
    };
    await runtime.outbound.post(webhook.url, body, headers).catch((error: unknown) => {
      if (!(error instanceof CallFailed)) throw error;
      failure = error.message;
    });
  }

  const wait = body === null ? undefined : RETRY_AFTER[attempts];
  const stateAfterFailure = wait ? "PENDING" : "FAILED";
  const state = failure ? stateAfterFailure : "DELIVERED";
  const data = {
    state,
    attempts: attempts + 1,
    attemptedAt: now,
    outcome: failure ?? null,
    dueAt: after(now, wait ?? 0),
  } as const;
  await runtime.db.webhookDelivery.updateMany({ where: { id }, data });
  return state !== "PENDING";
}

/**
 * The body has no personal data. A partner asks the privacy gate for that, with the pseudonym. Null if the intent has
 * been deleted, or if the grant no longer covers it.
 */
async function bodyOf(runtime: Runtime, caller: Caller, cursor: string): Promise<string | null> {
  const intent = await redeliver(runtime.events, intentFeed(caller), cursor);
  if (!intent) return null;
  const {
    at,
    expiresAt,
    product: { gtin, brandHandle: brand, categoryHandle: category },
  } = intent;
  const store = await runtime.db.store.findUniqueOrThrow({ where: { id: intent.store.id } });
  const product = await runtime.db.product.findUniqueOrThrow({
    where: { gtin },
    include: { storePrices: { where: { storeId: store.id } } },
  });
  return JSON.stringify({
    type: "intent.created",
    timestamp: at,
    data: {
      cursor,
      pseudonym: pseudonymFor(runtime, caller, intent.intentId),
      expiresAt,
      product: { gtin, name: product.name, brand, category, price: shelfPrice(product, store, product.storePrices[0]) },
      store: { id: store.id, name: store.name, regions: store.regions, currency: store.currency },
    },
  });
}

/** Deliveries are kept as long as events are. */
export async function pruneDeliveries({ db, clock, settings }: Runtime): Promise<void> {
  await db.webhookDelivery.deleteMany({
    where: { queuedAt: { lt: after(clock(), -settings.eventRetentionDays * DAY) } },
  });
}
