import type { Placement } from "../../../domain/grants/scopes.ts";
import type { ShopperPurchasesQuery } from "../../../generated/operations/subgraphs.ts";
import type { Lease } from "../../../generated/prisma/privacy/client.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { atDesk } from "../outsourcing/leases/desk.ts";
import { visibleTo } from "../outsourcing/work/campaigns.ts";

/** No limit on stores allows an imported purchase whose store is not known. */
const UNKNOWN_STORE = { id: "", regions: [], postcode: "" };

export const placements: Placements<Context, Placement> = {
  types: {
    Lease: ({ workerId }: Lease) => ({ holders: [workerId] }),
    BrandPurchase: ({ store, ...product }: ShopperPurchasesQuery["shopperPurchases"][number]) => ({
      products: [{ brandHandle: product.brandHandle ?? null, categoryHandle: product.categoryHandle ?? null }],
      stores: [store ?? UNKNOWN_STORE],
    }),
  },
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
