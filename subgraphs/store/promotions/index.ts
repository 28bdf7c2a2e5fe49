import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { budgetResolvers } from "./budgets/resolvers.ts";
import { campaignResolvers } from "./campaigns/resolvers.ts";
import { placements } from "./placements.ts";
import { previewResolvers } from "./preview/resolvers.ts";

/** Campaigns, the terms of offers, budgets, and the limits on partners. */
export const promotions: Area<Context> = {
  resolvers: [budgetResolvers, campaignResolvers, previewResolvers],
  placements,
};
