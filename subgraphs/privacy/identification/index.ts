import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { identificationResolvers } from "./resolvers.ts";

/** Record matching: finds consenting shoppers in the customer records that suppliers share. */
export const identification: Area<Context> = {
  resolvers: [identificationResolvers],
  startJobs,
};
