import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { peopleResolvers } from "./resolvers.ts";

/** The people who have registered products with a brand. */
export const people: Area<Context> = {
  resolvers: [peopleResolvers],
  startJobs,
};
