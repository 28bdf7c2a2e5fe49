import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { placements } from "./placements.ts";
import { brandAgentResolvers } from "./resolvers.ts";

/** The programs that answer scans with a brand's campaigns. */
export const brandAgents: Area<Context> = {
  resolvers: [brandAgentResolvers],
  placements,
  startJobs,
};
