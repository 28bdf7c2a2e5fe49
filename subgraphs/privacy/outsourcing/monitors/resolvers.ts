import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { closeAlert, suspendWorker } from "../../audit/alerts.ts";
import { withTerms } from "../../profile/standing/agreement-terms.ts";
import { loadWorkCampaign, loadWorker } from "../work/loaders.ts";

export const alertResolvers: Resolvers = {
  Query: {
    alerts: (_, { open, ...args }, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.alert.findMany({ ...page, where: open ? { closedAt: null } : {}, orderBy: { id: "desc" } }),
      ),
  },
  Mutation: {
    alertClose: (_, { input }, { runtime }) =>
      payload(async () => ({ alert: await closeAlert(runtime, input.alertId) })),
    workerSuspend: (_, { input }, { runtime }) => done(() => suspendWorker(runtime, input)),
  },
  Alert: {
    reason: async ({ overrideId: id }, _, { runtime }) =>
      id ? (await runtime.db.override.findUniqueOrThrow({ where: { id } })).reason : null,
    campaign: ({ campaignId }, _, context) => (campaignId ? loadWorkCampaign(context, campaignId) : null),
    agreement: async ({ agreementId: id }, _, { runtime }) =>
      id ? withTerms(await runtime.db.agreement.findUniqueOrThrow({ where: { id } })) : null,
    workerSuspended: async ({ workerId }, _, context) =>
      Boolean(workerId && (await loadWorker(context, workerId))?.suspendedAt),
  },
};
