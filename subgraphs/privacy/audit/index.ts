import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { auditResolvers } from "./resolvers.ts";

/** The tamper-evident log of each release and refusal of personal data, and alerts for the retailer. */
export const audit: Area<Context> = {
  resolvers: [auditResolvers],
  startJobs,
};
