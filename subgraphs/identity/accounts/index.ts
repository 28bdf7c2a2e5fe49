import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { accountResolvers } from "./accounts/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { mailResolvers } from "./mail/resolvers.ts";
import { providerResolvers } from "./provider/resolvers.ts";
import { tillResolvers } from "./tills/resolvers.ts";

/** Shoppers, staff and tills, and how each signs in. */
export const accounts: Area<Context> = {
  resolvers: [accountResolvers, mailResolvers, providerResolvers, tillResolvers],
  startJobs,
};
