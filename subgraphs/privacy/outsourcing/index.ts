import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { agreementResolvers } from "./agreements/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { leaseResolvers } from "./leases/resolvers.ts";
import { alertResolvers } from "./monitors/resolvers.ts";
import { placements } from "./placements.ts";
import { workResolvers } from "./work/resolvers.ts";

/** Outsourced work: service agreements, work campaigns, call agents' leases, and the monitors that raise alerts. */
export const outsourcing: Area<Context> = {
  resolvers: [agreementResolvers, leaseResolvers, alertResolvers, workResolvers],
  placements,
  startJobs,
};
