import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { insightResolvers } from "./dashboards/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { placements } from "./placements.ts";
import { statisticsResolvers } from "./statistics/resolvers.ts";

/** The retailer's dashboards, and the partners' statistics. */
export const insight: Area<Context> = {
  resolvers: [insightResolvers, statisticsResolvers],
  placements,
  startJobs,
};
