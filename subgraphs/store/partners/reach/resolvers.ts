import type { Resolvers } from "../../../../generated/schema/store.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { reachableBy } from "../../catalogue/products/reach.ts";
import { explain } from "./explain.ts";

export const partnerResolvers: Resolvers = {
  Query: {
    ownedProducts: (_, { organizationId, gtins }, { runtime }) =>
      runtime.db.product.findMany({ where: { gtin: { in: gtins }, brand: { organizationId } } }),
    explain: (_, { action }, { runtime, caller }) => explain(runtime, caller, action ?? {}),
    myProducts: (_, args, { runtime, caller }) =>
      paginate(args, "gtin", (page) =>
        runtime.db.product.findMany({
          ...page,
          where: reachableBy(caller),
          orderBy: [{ name: "asc" }, { gtin: "asc" }],
        }),
      ),
  },
};
