import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Lease } from "../../../generated/prisma/privacy/client.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { atDesk } from "./leases/desk.ts";
import { visibleTo } from "./work/campaigns.ts";

export const placements: Placements<Context, Placement> = {
  types: { Lease: ({ workerId }: Lease) => ({ holders: [workerId] }) },
  narrowedBy: {
    "Query.workCampaigns": visibleTo,
    "Query.workCampaign": visibleTo,
    "Query.leaseView": atDesk,
    "Query.supervisedLeases": atDesk,
    "Mutation.leaseTake": atDesk,
    "Mutation.leaseAdvance": atDesk,
    "Mutation.leaseEnd": atDesk,
    "Mutation.leaseOverride": atDesk,
  },
};
