import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { withRule } from "../../../platform/campaigns/rule.ts";
import { describeBenefit } from "../../../platform/campaigns/terms.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { createCampaign, endCampaign } from "./campaigns.ts";

export const campaignResolvers: Resolvers = {
  Query: {
    brandCampaigns: (_, args, { runtime, caller }) =>
      paginate(args, "id", async (page) => {
        const where = { holderId: caller.id };
        return (await runtime.db.brandCampaign.findMany({ ...page, where, orderBy: { id: "desc" } })).map(withRule);
      }),
  },
  Mutation: {
    brandCampaignCreate: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await createCampaign(runtime, caller.id, input) })),
    brandCampaignEnd: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ campaign: await endCampaign(runtime, caller.id, input.campaignId) })),
  },
  BrandCampaign: {
    benefit: ({ benefit }) => describeBenefit(benefit),
  },
};
