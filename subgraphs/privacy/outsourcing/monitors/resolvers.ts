import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { closeAlert, listAlerts } from "../../audit/alerts.ts";
import { agreementById } from "../agreements/agreements.ts";
import { loadWorkCampaign, loadWorker } from "../work/loaders.ts";
import { overrideReason, suspendWorker } from "./monitors.ts";

export const alertResolvers: Resolvers = {
  Query: {
    alerts: (_, args, { runtime }) => listAlerts(runtime, args),
  },
  Mutation: {
    alertClose: (_, { input }, { runtime }) =>
      payload(async () => ({ alert: await closeAlert(runtime, input.alertId) })),
    workerSuspend: (_, { input }, { runtime }) => emptyPayload(() => suspendWorker(runtime, input)),
  },
  Alert: {
    reason: ({ overrideId }, _, { runtime }) => (overrideId ? overrideReason(runtime, overrideId) : null),
    campaign: ({ campaignId }, _, context) => (campaignId ? loadWorkCampaign(context, campaignId) : null),
    agreement: ({ agreementId }, _, { runtime }) => (agreementId ? agreementById(runtime, agreementId) : null),
    workerSuspended: async ({ workerId }, _, context) =>
      Boolean(workerId && (await loadWorker(context, workerId))?.suspendedAt),
  },
};
