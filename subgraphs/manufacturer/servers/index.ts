import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { serverResolvers } from "./resolvers.ts";

/** Copies content from brands' own servers. */
export const servers: Area<Context> = {
  resolvers: [serverResolvers],
  startJobs,
};
