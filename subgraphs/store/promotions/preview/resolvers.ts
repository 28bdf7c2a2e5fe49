import type { Resolvers } from "../../../../generated/schema/store.ts";
import { previewCampaign } from "./preview.ts";

export const previewResolvers: Resolvers = {
  Query: {
    campaignPreview: (_, { campaign, scan }, { runtime, caller }) => previewCampaign(runtime, caller, campaign, scan),
  },
};
