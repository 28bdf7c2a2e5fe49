import { SIMULATED_DIALLER } from "../../../../domain/agreements/call.ts";
import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { DataSubject } from "../../gate/data-subject.ts";
import { withTerms } from "../../profile/standing/agreement-terms.ts";
import { stagesOf, TELEMARKETING_STAGES } from "../../vocabulary/stages.ts";
import { assignWork, isSupervising } from "./assign.ts";
import {
  confirmDeletion,
  createCampaign,
  endCampaign,
  findCampaign,
  isDeletionOverdue,
  listCampaigns,
} from "./campaigns.ts";
import { loadWorker } from "./loaders.ts";
import { listOrders, reconcile, workerReports } from "./reports.ts";

export const workResolvers: Resolvers = {
  Query: {
    workTemplate: () => TELEMARKETING_STAGES,
    workCampaigns: (_, args, { runtime, caller }) => listCampaigns(runtime, caller, args),
    workCampaign: (_, { id }, { runtime, caller }) => findCampaign(runtime, caller, id),
  },
  Mutation: {
    workCampaignCreate: (_, { input }, { runtime }) =>
      payload(async () => ({ campaign: await createCampaign(runtime, input) })),
    workCampaignEnd: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await endCampaign(runtime, caller, input.campaignId) })),
    workAssign: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await assignWork(runtime, caller, input) })),
    workDeletionConfirm: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await confirmDeletion(runtime, caller, input.campaignId) })),
  },
  WorkCampaign: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    stages: stagesOf,
    diallerSimulated: ({ agreement }) => withTerms(agreement).accepted?.diallerUrl === SIMULATED_DIALLER,
    open: ({ endsAt }, _, { runtime }) => endsAt > runtime.clock(),
    deletionOverdue: (campaign, _, { runtime }) => isDeletionOverdue(campaign, runtime.clock()),
    supervising: ({ id }, _, context) => isSupervising(context, id),
    workers: ({ id }, _, { runtime }) => workerReports(runtime, id),
    reconciliation: (campaign, _, { runtime }) => reconcile(runtime, campaign),
    orders: ({ id }, args, { runtime }) => listOrders(runtime, id, args),
  },
  WorkOrder: {
    at: ({ endedAt, leasedAt }) => endedAt ?? leasedAt,
    agent: async ({ workerId }, _, context) => (await required(loadWorker(context, workerId))).name,
    shopper: ({ shopperId }, _, { runtime, caller }) =>
      shopperId
        ? DataSubject.fromTicket(
            runtime,
            caller,
            runtime.tickets.issue(caller, { shopperId, purpose: "ADMINISTRATION" }).ticket,
          )
        : null,
  },
};
