import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { campaignResolvers } from "./campaigns/resolvers.ts";
import { placements } from "./placements.ts";

/** Campaigns, the terms of offers, budgets, and the limits on partners. */
export const promotions: Area<Context> = {
  resolvers: [campaignResolvers],
  placements,
};
