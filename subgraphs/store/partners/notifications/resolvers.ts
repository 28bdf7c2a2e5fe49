import type { Resolvers } from "../../../../generated/schema/store.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { loadAdviceRequest } from "../../shopping/advice/loaders.ts";
import { loadOffer } from "../../shopping/offers/loaders.ts";
import { storedFilter } from "./channels.ts";
import { addSubscriber, listSubscribers, removeSubscriber } from "./subscribers.ts";
import {
  acknowledge,
  addSubscription,
  getNotifications,
  listSubscriptions,
  removeSubscription,
} from "./subscriptions.ts";

export const notificationResolvers: Resolvers = {
  Query: {
    subscribers: (_, args, { runtime }) => listSubscribers(runtime, args),
    storedSubscriptions: (_, args, { runtime, caller }) => listSubscriptions(runtime, caller, args),
    notifications: (_, { subscriptionId, first }, { runtime, caller }) =>
      getNotifications(runtime, caller, subscriptionId, first),
  },
  Mutation: {
    subscriberAdd: (_, { input }, { runtime }) => emptyPayload(() => addSubscriber(runtime, input)),
    subscriberRemove: (_, { input }, { runtime }) => emptyPayload(() => removeSubscriber(runtime, input)),
    subscriptionAdd: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ subscription: await addSubscription(runtime, caller, input) })),
    subscriptionRemove: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ subscription: await removeSubscription(runtime, caller, input.subscriptionId) })),
    notificationsAcknowledge: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ subscription: await acknowledge(runtime, caller, input) })),
  },
  Subscriber: {
    organization: ({ organizationId }) => ({ id: organizationId }),
  },
  StoredSubscription: {
    own: ({ ownerId }, _, { caller }) => ownerId === caller.id,
    filter: ({ filter }) => storedFilter.parse(filter),
  },
  Notification: {
    offer: ({ offerId }, _, { runtime }) => (offerId ? loadOffer(runtime, offerId) : null),
    advice: ({ adviceId }, _, { runtime }) => (adviceId ? loadAdviceRequest(runtime, adviceId) : null),
  },
};
