// A subscriber is an organisation that an administrator has allowed to subscribe to a channel.

import { OrganizationById } from "../../../../generated/operations/subgraphs.ts";
import type { Subscriber } from "../../../../generated/prisma/store/client.ts";
import type { SubscriberInput } from "../../../../generated/schema/store.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import type { Runtime } from "../../runtime.ts";
import { CHANNELS } from "./channels.ts";

export async function addSubscriber(
  { db, peers }: Runtime,
  { organizationId, channel }: SubscriberInput,
): Promise<void> {
  if (CHANNELS[channel].ofVisit)
    throw new Refusal("INVALID_INPUT", "Only a visit's own shopper can subscribe to this channel.", "channel");
  const { organization } = await ask(peers.identity, OrganizationById, { id: organizationId });
  requireFound(organization, "organisation", "organizationId");
  await db.subscriber.createMany({ data: { organizationId, channel }, skipDuplicates: true });
}

export async function removeSubscriber({ db }: Runtime, { organizationId, channel }: SubscriberInput): Promise<void> {
  await db.subscriber.deleteMany({ where: { organizationId, channel } });
}

export function listSubscribers({ db }: Runtime, args: PageArguments): Promise<Connection<Subscriber>> {
  return paginate(args, "id", (page) => db.subscriber.findMany({ ...page, orderBy: { id: "asc" } }));
}
