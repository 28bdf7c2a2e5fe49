import type { Resolvers } from "../../../../generated/schema/store.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { addWebhook, replayDelivery } from "./webhooks.ts";

export const webhookResolvers: Resolvers = {
  Mutation: {
    webhookAdd: (_, { input }, { runtime, caller }) => payload(() => addWebhook(runtime, caller, input)),
    webhookReplay: (_, { input }, { runtime, caller }) => done(() => replayDelivery(runtime, caller, input.deliveryId)),
  },
  StoredSubscription: {
    webhook: ({ id }, _, { runtime }) => runtime.db.webhook.findUnique({ where: { id } }),
  },
  Webhook: {
    deliveries: ({ id: webhookId }, args, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.webhookDelivery.findMany({ ...page, where: { webhookId }, orderBy: { id: "desc" } }),
      ),
  },
};
