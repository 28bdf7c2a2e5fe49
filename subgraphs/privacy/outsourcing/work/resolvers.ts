import { SIMULATED_DIALLER } from "../../../../domain/agreements/call.ts";
import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { Subject } from "../../gate/subject.ts";
import { withTerms } from "../../profile/standing/agreement-terms.ts";
import { loadVocabulary } from "../../vocabulary/loaders.ts";
import { SUPERVISOR, stagesOf, TELEMARKETING } from "../../vocabulary/stages.ts";
import { assignWork } from "./assign.ts";
import { confirmDeletion, createCampaign, endCampaign, visibleTo } from "./campaigns.ts";
import { loadWorker } from "./loaders.ts";
import { reconcile, workerReports } from "./reports.ts";

const include = { agreement: true };

export const workResolvers: Resolvers = {
  Query: {
    workTemplate: () => TELEMARKETING,
    workCampaigns: (_, args, { runtime, caller }) =>
      paginate(args, "id", (page) =>
        runtime.db.workCampaign.findMany({ ...page, where: visibleTo(caller), include, orderBy: { id: "desc" } }),
      ),
    workCampaign: (_, { id }, { runtime, caller }) =>
      runtime.db.workCampaign.findFirst({ where: { id, ...visibleTo(caller) }, include }),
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
    deletionOverdue: ({ deletionDueAt, deletionConfirmedAt }, _, { runtime }) =>
      !deletionConfirmedAt && deletionDueAt <= runtime.clock(),
    async supervising({ id: campaignId }, _, context) {
      const { runtime, caller } = context;
      const assignment = await runtime.db.assignment.findFirst({ where: { campaignId, workerId: caller.id } });
      return (await loadVocabulary(context)).within("ROLE", assignment?.role ?? "", SUPERVISOR);
    },
    workers: ({ id }, _, { runtime }) => workerReports(runtime.db, id),
    reconciliation: (campaign, _, { runtime }) => reconcile(runtime.db, campaign),
    orders: ({ id: campaignId }, args, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.lease.findMany({ ...page, where: { campaignId, outcome: "SALE" }, orderBy: { id: "desc" } }),
      ),
  },
  WorkOrder: {
    at: ({ endedAt, leasedAt }) => endedAt ?? leasedAt,
    agent: async ({ workerId }, _, context) => (await required(loadWorker(context, workerId))).name,
    shopper: ({ shopperId }, _, { runtime, caller }) =>
      shopperId
        ? Subject.from(runtime, caller, runtime.tickets.issue(caller, { shopperId, purpose: "ADMINISTRATION" }).ticket)
        : null,
  },
};
