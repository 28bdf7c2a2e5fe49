import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { registryResolvers } from "./resolvers.ts";

/** The schema registry: outside subgraphs, their versions, and the copies of partners' fields on products. */
export const registry: Area<Context> = {
  resolvers: [registryResolvers],
  startJobs,
};
