import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { ledgerResolvers } from "./ledger/resolvers.ts";
import { membershipResolvers } from "./memberships/resolvers.ts";
import { paymentResolvers } from "./payments/resolvers.ts";
import { placements } from "./placements.ts";
import { lineResolvers } from "./till/line-resolvers.ts";
import { tillResolvers } from "./till/resolvers.ts";

/** The till, payments, the ledger and memberships. */
export const checkout: Area<Context> = {
  resolvers: [ledgerResolvers, membershipResolvers, paymentResolvers, lineResolvers, tillResolvers],
  placements,
  startJobs,
};
