import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { dashboardResolvers } from "./dashboards/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { placements } from "./placements.ts";
import { recommendationResolvers } from "./recommendations/resolvers.ts";
import { simulationResolvers } from "./simulation/resolvers.ts";
import { statisticsResolvers } from "./statistics/resolvers.ts";

/** The retailer's dashboards, the partners' statistics, shoppers' recommendations, and the demo's simulated history. */
export const insight: Area<Context> = {
  resolvers: [dashboardResolvers, recommendationResolvers, simulationResolvers, statisticsResolvers],
  placements,
  startJobs,
};
