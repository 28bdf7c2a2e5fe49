import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { placements } from "./placements.ts";
import { agentResolvers } from "./resolvers.ts";

/** The programs that answer scans with a brand's campaigns. */
export const brandAgents: Area<Context> = {
  resolvers: [agentResolvers],
  placements,
  startJobs,
};
