import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Lease } from "../../../generated/prisma/privacy/client.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { withCampaignAccess } from "./leases/campaign-access.ts";
import { visibleTo } from "./work/campaigns.ts";

export const placements: Placements<Context, Placement> = {
  types: { Lease: ({ workerId }: Lease) => ({ holders: [workerId] }) },
  narrowedBy: {
    "Query.workCampaigns": visibleTo,
    "Query.workCampaign": visibleTo,
    "Query.leaseView": withCampaignAccess,
    "Query.supervisedLeases": withCampaignAccess,
    "Mutation.leaseTake": withCampaignAccess,
    "Mutation.leaseAdvance": withCampaignAccess,
    "Mutation.leaseEnd": withCampaignAccess,
    "Mutation.leaseOverride": withCampaignAccess,
  },
};
