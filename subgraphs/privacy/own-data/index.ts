import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { customerResolvers } from "./customers/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { ownDataResolvers } from "./resolvers.ts";

/** What shoppers can see, export and erase of their own data. */
export const ownData: Area<Context> = {
  resolvers: [customerResolvers, ownDataResolvers],
  startJobs,
};
