import type { AdviceRequest } from "../../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { MAX_PAGE_SIZE } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { redeliver, subscribeToFeed } from "../../../../platform/events/channel.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import type { Context } from "../../context.ts";
import type { AdviceResponseEventModel } from "../models.ts";
import { followVisit } from "../visits/channels.ts";
import { askForAdvice, cancelAdvice, rateAdvice } from "./ask.ts";
import { openBriefing, purchaseFacts } from "./briefing.ts";
import { adviceRequestFeed, adviceResponseFeed } from "./channels.ts";
import { loadAdviceOfVisit, loadAdviceRequest } from "./loaders.ts";
import {
  acceptRequest,
  declineRequest,
  dutyOf,
  listOpenRequests,
  reportProgress,
  setDuty,
  workplaceOf,
} from "./serve.ts";
import { crossSell, upSell } from "./suggestions.ts";

function requestOf({ id }: AdviceResponseEventModel, _: unknown, { runtime }: Context): Promise<AdviceRequest> {
  return required(loadAdviceRequest(runtime, id ?? ""));
}

export const adviceResolvers: Resolvers = {
  Query: {
    adviceQueue: (_, __, { runtime, caller }) => listOpenRequests(runtime, caller),
    myDuty: (_, __, { runtime, caller }) => dutyOf(runtime, caller),
    briefing: (_, { requestId }, { runtime, caller }) => openBriefing(runtime, caller, requestId),
    purchaseFacts: (_, { shopperId, gtin }, { runtime }) => purchaseFacts(runtime, shopperId, gtin),
    adviceRequestEvent: (_, { cursor }, { runtime, caller }) =>
      redeliver(runtime.events, adviceRequestFeed(workplaceOf(caller)), cursor),
    adviceResponseEvent: (_, { visitId, cursor }, { runtime, caller }) =>
      redeliver(runtime.events, adviceResponseFeed({ id: visitId, shopperId: caller.id }), cursor),
  },
  Mutation: {
    adviceAsk: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ request: await askForAdvice(runtime, caller, input) })),
    adviceCancel: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ request: await cancelAdvice(runtime, caller, input.requestId) })),
    adviceRate: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ request: await rateAdvice(runtime, caller, input) })),
    dutySet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ duty: await setDuty(runtime, caller, input) })),
    adviceAccept: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ request: await acceptRequest(runtime, caller, input.requestId) })),
    adviceDecline: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ request: await declineRequest(runtime, caller, input.requestId) })),
    adviceArrive: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ request: await reportProgress(runtime, caller, input.requestId, "ARRIVED") })),
    adviceComplete: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ request: await reportProgress(runtime, caller, input.requestId, "COMPLETED") })),
  },
  Subscription: {
    adviceRequests: {
      subscribe: (_, { after }, { runtime, caller }) =>
        subscribeToFeed(runtime.events, adviceRequestFeed(workplaceOf(caller)), after),
      resolve: (event: AdviceResponseEventModel) => event,
    },
    adviceResponses: {
      subscribe: (_, args, { runtime, caller }) => followVisit(runtime, caller, args, adviceResponseFeed),
      resolve: (event: AdviceResponseEventModel) => event,
    },
  },
  AdviceRequestEvent: { request: requestOf },
  AdviceResponseEvent: { request: requestOf },
  AdviceRequest: {
    product: (request, _, { runtime }) => loadProductOf(runtime, request),
    adviser: ({ adviserId }) => (adviserId ? { id: adviserId } : null),
    answerBy: ({ state, dueAt }) => (state === "ASSIGNED" ? dueAt : null),
  },
  Briefing: {
    crossSell: async ({ gtin, storeId }, _, { runtime }) =>
      (await crossSell(runtime, gtin)).map((other) => loadProductOf(runtime, { gtin: other, storeId })),
    upSell: async ({ gtin, storeId }, _, { runtime }) =>
      (await upSell(runtime, gtin)).map((other) => loadProductOf(runtime, { gtin: other, storeId })),
  },
  Visit: {
    adviceRequests: async ({ id }, _, { runtime }) => (await loadAdviceOfVisit(runtime, id)).slice(0, MAX_PAGE_SIZE),
  },
};
