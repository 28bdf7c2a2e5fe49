import { z } from "zod";
import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { PartnerKind } from "../../../generated/schema/types.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { isToPerson, serviceOf } from "../audit/records.ts";
import { loadWorkCampaign } from "../outsourcing/work/loaders.ts";
import { walletAgentById } from "../profile/wallet-agents.ts";
import { requestErasure } from "./erase.ts";
import { listedErasures } from "./erasure-list.ts";
import { exportData, listDisclosures } from "./export.ts";

export const ownDataResolvers: Resolvers = {
  Query: {
    erasures: (_, args, { runtime }) => listedErasures(runtime, args),
    myDisclosures: (_, args, { runtime, caller }) => listDisclosures(runtime, caller.id, args),
  },
  Mutation: {
    dataExport: (_, __, { runtime, caller }) => payload(async () => ({ json: await exportData(runtime, caller.id) })),
    dataErase: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ complete: await requestErasure(runtime, caller.id, input.confirmation) })),
  },
  Disclosure: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    service: serviceOf,
    toPerson: (record, _, { runtime }) => isToPerson(runtime, record),
    campaign: ({ campaignId }, _, context) => (campaignId ? loadWorkCampaign(context, campaignId) : null),
  },
  // `Choice.audience` is in this area because it needs the outsourcing area, which is above the consent code.
  Choice: {
    audience: async ({ audience, audienceId: id }, _, context) => ({
      agent: audience === "AGENT" ? await walletAgentById(context.runtime, id) : null,
      trusted: audience === "TRUSTED",
      partnerKind: audience === "KIND" ? z.enum(PartnerKind).parse(id) : null,
      organization: audience === "PARTNER" ? { id } : null,
      campaign: audience === "CAMPAIGN" ? await loadWorkCampaign(context, id) : null,
    }),
  },
};
