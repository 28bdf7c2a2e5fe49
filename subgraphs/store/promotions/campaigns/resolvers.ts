import { describeBenefit } from "../../../../domain/campaigns/terms.ts";
import type { CampaignIdInput, Resolvers } from "../../../../generated/schema/store.ts";
import { holds } from "../../../../platform/access/caller.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { changeOfferSettings, offerSettings } from "../../catalogue/settings/settings.ts";
import type { Context } from "../../context.ts";
import { partnerBudgetUse } from "../../insight/statistics/budget-use.ts";
import { campaignsToAnswer } from "../../shopping/offers/publish.ts";
import { budgetUse } from "../budgets/use.ts";
import { createCampaign, ownerOf, updateCampaign, visibleTo } from "./campaigns.ts";
import {
  approveCampaign,
  endCampaign,
  isPausedByChain,
  launchCampaign,
  pauseCampaign,
  recallCampaign,
} from "./control.ts";
import { stateOf, withRule } from "./lifecycle.ts";
import { previewCampaign } from "./preview.ts";

const moving =
  (move: typeof launchCampaign) =>
  (_: unknown, { input }: { input: CampaignIdInput }, { runtime, caller }: Context) =>
    payload(async () => ({ campaign: await move(runtime, caller, input.campaignId) }));

export const campaignResolvers: Resolvers = {
  Query: {
    campaigns: (_, args, { runtime, caller }) =>
      paginate(args, "id", async (page) =>
        (await runtime.db.campaign.findMany({ ...page, where: visibleTo(caller), orderBy: { id: "desc" } })).map(
          withRule,
        ),
      ),
    async campaign(_, { id }, { runtime, caller }) {
      const row = await runtime.db.campaign.findFirst({ where: { id, ...visibleTo(caller) } });
      return row && withRule(row);
    },
    campaignPreview: (_, { campaign, scan }, { runtime, caller }) => previewCampaign(runtime, caller, campaign, scan),
    intentCampaigns: (_, { pseudonym }, { runtime, caller }) => campaignsToAnswer(runtime, caller, pseudonym),
    offerSettings: (_, __, { runtime }) => offerSettings(runtime.db),
  },
  Mutation: {
    campaignCreate: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await createCampaign(runtime, caller, input) })),
    campaignUpdate: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await updateCampaign(runtime, caller, input) })),
    campaignLaunch: moving(launchCampaign),
    campaignPause: moving(pauseCampaign),
    campaignEnd: moving(endCampaign),
    campaignRecall: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await recallCampaign(runtime, caller, input) })),
    campaignApprove: (_, { input }, { runtime }) =>
      payload(async () => ({ campaign: await approveCampaign(runtime, input) })),
    offerSettingsUpdate: (_, { input }, { runtime }) =>
      payload(async () => ({ settings: await changeOfferSettings(runtime.db, input) })),
  },
  Campaign: {
    organization: ({ organizationId }) => ({ id: organizationId }),
    own: ({ ownerId }, _, { caller }) => ownerId === ownerOf(caller),
    async state(campaign, _, { runtime, load }) {
      const { approvalRequired, timeZones } = await load.chainWide();
      return stateOf(campaign, approvalRequired, timeZones, runtime.clock());
    },
    title: ({ terms }) => terms.title,
    receiptText: ({ terms }) => terms.receiptText ?? null,
    pausedByChain: isPausedByChain,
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
    budgetUse: async (campaign, _, { load, caller }) =>
      holds(caller, "CAMPAIGNS_MANAGE")
        ? budgetUse(campaign, await load.usedNow.load(campaign.id))
        : partnerBudgetUse(load, campaign),
  },
  BudgetUse: {
    store: ({ storeId }, _, { load }) => (storeId ? load.storeOf({ storeId }) : null),
  },
};
