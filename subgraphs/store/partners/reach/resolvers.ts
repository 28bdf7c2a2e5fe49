import type { Resolvers } from "../../../../generated/schema/store.ts";
import { explainAction } from "./explain.ts";
import { listReachableProducts, productsOwnedBy } from "./products.ts";

export const reachResolvers: Resolvers = {
  Query: {
    ownedProducts: (_, { organizationId, gtins }, { runtime }) => productsOwnedBy(runtime, organizationId, gtins),
    explain: (_, { action }, { runtime, caller }) => explainAction(runtime, caller, action ?? {}),
    myProducts: (_, args, { runtime, caller }) => listReachableProducts(runtime, caller, args),
  },
};
