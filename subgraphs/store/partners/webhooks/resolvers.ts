import type { Resolvers } from "../../../../generated/schema/store.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { addWebhook, listDeliveries, replayDelivery, webhookOf } from "./webhooks.ts";

export const webhookResolvers: Resolvers = {
  Mutation: {
    webhookAdd: (_, { input }, { runtime, caller }) => payload(() => addWebhook(runtime, caller, input)),
    webhookReplay: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => replayDelivery(runtime, caller, input.deliveryId)),
  },
  StoredSubscription: {
    webhook: ({ id }, _, { runtime }) => webhookOf(runtime, id),
  },
  Webhook: {
    deliveries: ({ id }, args, { runtime }) => listDeliveries(runtime, id, args),
  },
};
