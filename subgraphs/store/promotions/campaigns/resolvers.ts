import { describeBenefit } from "../../../../domain/campaigns/terms.ts";
import type { CampaignIdInput, Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { loadRetailerSettings } from "../../catalogue/settings/loaders.ts";
import type { Context } from "../../context.ts";
import { createCampaign, findCampaign, listCampaigns, ownerOf, updateCampaign } from "./campaigns.ts";
import {
  approveCampaign,
  endCampaign,
  isPausedByRetailer,
  launchCampaign,
  pauseCampaign,
  recallCampaign,
} from "./control.ts";
import { stateOf } from "./lifecycle.ts";

const statusMutation =
  (changeStatus: typeof launchCampaign) =>
  (_: unknown, { input }: { input: CampaignIdInput }, { runtime, caller }: Context) =>
    payload(async () => ({ campaign: await changeStatus(runtime, caller, input.campaignId) }));

export const campaignResolvers: Resolvers = {
  Query: {
    campaigns: (_, args, { runtime, caller }) => listCampaigns(runtime, caller, args),
    campaign: (_, { id }, { runtime, caller }) => findCampaign(runtime, caller, id),
  },
  Mutation: {
    campaignCreate: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await createCampaign(runtime, caller, input) })),
    campaignUpdate: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await updateCampaign(runtime, caller, input) })),
    campaignLaunch: statusMutation(launchCampaign),
    campaignPause: statusMutation(pauseCampaign),
    campaignEnd: statusMutation(endCampaign),
    campaignRecall: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await recallCampaign(runtime, caller, input) })),
    campaignApprove: (_, { input }, { runtime }) =>
      payload(async () => ({ campaign: await approveCampaign(runtime, input) })),
  },
  Campaign: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    own: ({ ownerId }, _, { caller }) => ownerId === ownerOf(caller),
    async state(campaign, _, { runtime }) {
      const { approvalRequired, timeZones } = await loadRetailerSettings(runtime);
      return stateOf(campaign, approvalRequired, timeZones, runtime.clock());
    },
    title: ({ terms }) => terms.title,
    receiptText: ({ terms }) => terms.receiptText ?? null,
    pausedByChain: isPausedByRetailer,
    reason: ({ terms }) => terms.reason,
    currency: ({ terms }) => terms.currency,
    benefit: ({ terms }) => describeBenefit(terms),
    coversAll: ({ terms }) => terms.covers !== null,
    maxValue: ({ terms: { maxValue, currency } }) => (maxValue === null ? null : { minor: maxValue, currency }),
    maxQuantity: ({ terms }) => terms.maxQuantity,
    validForHours: ({ terms }) => terms.validForHours,
    priority: ({ terms }) => terms.priority,
    exclusiveGroup: ({ terms }) => terms.exclusiveGroup,
    controlPercent: ({ controlShare }) => controlShare / 100,
    storePercent: ({ storeShare }) => storeShare / 100,
  },
};
