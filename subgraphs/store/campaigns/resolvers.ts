import type { Resolvers } from "../../../generated/schema/store.ts";
import { withRule } from "../../../platform/campaigns/rule.ts";
import { describeBenefit } from "../../../platform/campaigns/terms.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { createCampaign, endCampaign } from "./campaigns.ts";

export const campaignResolvers: Resolvers = {
  Query: {
    campaigns: (_, args, { runtime }) =>
      paginate(args, "id", async (page) =>
        (await runtime.db.campaign.findMany({ ...page, orderBy: { id: "desc" } })).map(withRule),
      ),
  },
  Mutation: {
    campaignCreate: (_, { input }, { runtime }) =>
      payload(async () => ({ campaign: await createCampaign(runtime, "SCAN", input) })),
    entranceCampaignCreate: (_, { input }, { runtime }) =>
      payload(async () => ({ campaign: await createCampaign(runtime, "CHECK_IN", input) })),
    campaignEnd: (_, { input }, { runtime }) =>
      payload(async () => ({ campaign: await endCampaign(runtime, input.campaignId) })),
  },
  Campaign: {
    benefit: ({ benefit }) => describeBenefit(benefit),
  },
};
