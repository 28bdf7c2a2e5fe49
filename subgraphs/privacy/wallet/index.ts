import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { walletResolvers } from "./resolvers.ts";

/** A shopper's facts and rules, and the reasoning over them. */
export const wallet: Area<Context> = {
  resolvers: [walletResolvers],
  startJobs,
};
