import type { Placement } from "../../../domain/grants/scopes.ts";
import type { ShopperPurchasesQuery } from "../../../generated/operations/subgraphs.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";

/** Stands for the store of an imported purchase that has none. A grant that is limited to stores never covers it. */
const UNKNOWN_STORE = { id: "", regions: [], postcode: "" };

export const placements: Placements<Context, Placement> = {
  types: {
    BrandPurchase: ({ store, ...product }: ShopperPurchasesQuery["shopperPurchases"][number]) => ({
      products: [{ brandHandle: product.brandHandle ?? null, categoryHandle: product.categoryHandle ?? null }],
      stores: [store ?? UNKNOWN_STORE],
    }),
  },
};
