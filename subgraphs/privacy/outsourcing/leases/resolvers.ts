import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { stagesOf } from "../../vocabulary/stages.ts";
import { loadWorkCampaign, loadWorker } from "../work/loaders.ts";
import { reportCall } from "./dialler.ts";
import { overrideLease, supervisedLeases } from "./override.ts";
import { advanceLease, endLease } from "./steps.ts";
import { currentLease, takeLease } from "./take.ts";
import { viewLease } from "./views.ts";

export const leaseResolvers: Resolvers = {
  Query: {
    currentLease: (_, __, { runtime, caller }) => currentLease(runtime, caller.id),
    leaseView: (_, { leaseId, data }, request) => viewLease(request, leaseId, data),
    supervisedLeases: (_, { campaignId, ...args }, request) => supervisedLeases(request, campaignId, args),
  },
  Mutation: {
    leaseTake: (_, { input }, request) => payload(async () => ({ lease: await takeLease(request, input.campaignId) })),
    leaseAdvance: (_, { input }, request) => payload(async () => ({ lease: await advanceLease(request, input) })),
    leaseEnd: (_, { input }, request) => payload(async () => ({ lease: await endLease(request, input) })),
    leaseOverride: (_, { input }, request) => payload(async () => ({ lease: await overrideLease(request, input) })),
    diallerReport: (_, { input }, { runtime }) => emptyPayload(() => reportCall(runtime, input)),
  },
  Lease: {
    campaign: ({ campaignId }, _, context) => required(loadWorkCampaign(context, campaignId)),
    agent: async ({ workerId }, _, context) => (await required(loadWorker(context, workerId))).name,
    stage: async ({ campaignId, stage }, _, context) =>
      stagesOf(await required(loadWorkCampaign(context, campaignId)))[stage]?.name ?? "",
  },
};
