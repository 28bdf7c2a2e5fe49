import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { ledgerResolvers } from "./ledger/resolvers.ts";
import { pruneProofs } from "./memberships/present.ts";
import { membershipResolvers } from "./memberships/resolvers.ts";
import { pruneAbandonedPayments } from "./payments/reconcile.ts";
import { paymentResolvers } from "./payments/resolvers.ts";
import { placements } from "./placements.ts";
import { lineResolvers } from "./till/line-resolvers.ts";
import { pruneTill } from "./till/prune.ts";
import { tillResolvers } from "./till/resolvers.ts";

/** The till, payments, the ledger and memberships. */
export const checkout: Area<Context> = {
  resolvers: [ledgerResolvers, membershipResolvers, paymentResolvers, lineResolvers, tillResolvers],
  placements,
  startJobs,
  pruners: {
    "the till's records": pruneTill,
    "abandoned payments": pruneAbandonedPayments,
    "membership proofs": pruneProofs,
  },
};
