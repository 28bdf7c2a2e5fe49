import type { StoredSubscription, Webhook, WebhookDelivery } from "../../../../generated/prisma/store/client.ts";
import type { WebhookAddInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { Runtime } from "../../runtime.ts";
import { addSubscription } from "../notifications/subscriptions.ts";

/** The secret is derived from the installation's keys, so it is never stored. */
export function webhookSecret({ keys }: Runtime, id: string): string {
  return `whsec_${keys(`webhook/${id}`).export().toString("base64")}`;
}

export async function addWebhook(
  runtime: Runtime,
  caller: Caller,
  input: WebhookAddInput,
): Promise<{ subscription: StoredSubscription; secret: string }> {
  const grantId = caller.hops.at(-1)?.grantId;
  if (!grantId) throw new Denial("FORBIDDEN", "Webhooks are for the holders of grants.");
  const webhook = { url: runtime.outbound.requireAllowed(input.url), grantId, dueAt: runtime.clock() };
  const subscription = await addSubscription(runtime, caller, { channel: "INTENTS", filter: input.filter }, webhook);
  return { subscription, secret: webhookSecret(runtime, subscription.id) };
}

export async function replayDelivery(runtime: Runtime, caller: Caller, id: string): Promise<void> {
  await countPartnerRequest(runtime, caller);
  const [delivery] = await runtime.db.webhookDelivery.updateManyAndReturn({
    where: { id, webhook: { subscription: { ownerId: caller.id } } },
    data: { state: "PENDING", attempts: 0, dueAt: runtime.clock() },
  });
  requireFound(delivery, "delivery of yours", "deliveryId");
}

/** A webhook has the same id as its stored subscription. */
export function webhookOf({ db }: Runtime, subscriptionId: string): Promise<Webhook | null> {
  return db.webhook.findUnique({ where: { id: subscriptionId } });
}

/** Newest first. */
export function listDeliveries(
  { db }: Runtime,
  webhookId: string,
  args: PageArguments,
): Promise<Connection<WebhookDelivery>> {
  return paginate(args, "id", (page) =>
    db.webhookDelivery.findMany({ ...page, where: { webhookId }, orderBy: { id: "desc" } }),
  );
}
