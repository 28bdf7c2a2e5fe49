import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import { loadStore } from "../../catalogue/stores/loaders.ts";
import { assignCustomer, isKnownCustomer, shoppersOfCustomers } from "./customers.ts";
import { purchaseLines } from "./export.ts";
import { purchaseImporter } from "./import.ts";

export const historyResolvers: Resolvers = {
  Query: {
    purchaseLines: (_, args, { runtime, caller }) => purchaseLines(runtime, caller, args),
    customerShoppers: (_, { numbers }, { runtime }) => shoppersOfCustomers(runtime, numbers),
    customerHasPurchases: (_, { number }, { runtime }) => isKnownCustomer(runtime, number),
  },
  StoredPurchase: {
    store: ({ storeId }, _, { runtime }) => (storeId ? loadStore(runtime, storeId) : null),
  },
  Mutation: {
    purchasesImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, purchaseImporter(runtime))),
    customerAssign: (_, { number, shopperId }, { runtime }) =>
      payload(async () => ({ earlierId: await assignCustomer(runtime, number, shopperId) })),
  },
};
