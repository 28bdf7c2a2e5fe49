import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { identificationResolvers } from "./resolvers.ts";

/** Matches shoppers with brands' records of them, with their consent. */
export const identification: Area<Context> = {
  resolvers: [identificationResolvers],
  startJobs,
};
