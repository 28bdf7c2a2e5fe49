import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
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
    leaseView: (_, { leaseId, data }, shift) => viewLease(shift, leaseId, data),
    supervisedLeases: (_, { campaignId, ...args }, shift) => supervisedLeases(shift, campaignId, args),
  },
  Mutation: {
    leaseTake: (_, { input }, shift) => payload(async () => ({ lease: await takeLease(shift, input.campaignId) })),
    leaseAdvance: (_, { input }, shift) => payload(async () => ({ lease: await advanceLease(shift, input) })),
    leaseEnd: (_, { input }, shift) => payload(async () => ({ lease: await endLease(shift, input) })),
    leaseOverride: (_, { input }, shift) => payload(async () => ({ lease: await overrideLease(shift, input) })),
    diallerReport: (_, { input }, { runtime }) => done(() => reportCall(runtime, input)),
  },
  Lease: {
    campaign: ({ campaignId }, _, context) => required(loadWorkCampaign(context, campaignId)),
    agent: async ({ workerId }, _, context) => (await required(loadWorker(context, workerId))).name,
    stage: async ({ campaignId, stage }, _, context) =>
      stagesOf(await required(loadWorkCampaign(context, campaignId)))[stage]?.name ?? "",
  },
};
