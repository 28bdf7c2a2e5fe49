import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { emptyPayload, payload } from "../../../platform/errors/refusal.ts";
import { allWalletAgents, walletAgentById } from "../profile/wallet-agents.ts";
import { suggest } from "./concierge.ts";
import { filterOf } from "./filter.ts";
import { inboxOf, sendMessage } from "./messages.ts";
import { subscribersOf } from "./subscribers.ts";
import { isSubscribed, saveWalletAgent, subscribe, unsubscribe } from "./subscriptions.ts";

export const walletAgentResolvers: Resolvers = {
  Query: {
    walletAgents: (_, __, { runtime }) => allWalletAgents(runtime),
    agentSubscribers: (_, { agentId, ...args }, { runtime, caller }) => subscribersOf(runtime, caller, agentId, args),
    myInbox: (_, __, { runtime, caller }) => inboxOf(runtime, caller.id),
    conciergeSuggestions: (_, __, { runtime, caller }) => suggest(runtime, caller.id),
    filterAdmits: async (_, { shopperId, topics }, { runtime }) => topics.map(await filterOf(runtime, shopperId)),
  },
  Mutation: {
    walletAgentSave: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agent: await saveWalletAgent(runtime, caller, input) })),
    agentSubscribe: (_, { input }, { runtime, caller }) => emptyPayload(() => subscribe(runtime, caller.id, input)),
    agentUnsubscribe: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => unsubscribe(runtime, caller.id, input.agentId)),
    agentMessageSend: (_, { input }, { runtime, caller }) => emptyPayload(() => sendMessage(runtime, caller, input)),
  },
  WalletAgent: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    subscribed: ({ id }, _, { runtime, caller }) => isSubscribed(runtime, caller.id, id),
  },
  AgentSubscriber: {
    address: ({ id }) => id,
  },
  AgentMessage: {
    agent: ({ agentId }, _, { runtime }) => walletAgentById(runtime, agentId),
  },
  Suggestion: {
    product: ({ gtin }) => (gtin ? { gtin } : null),
  },
};
