import type { Resolvers } from "../../../../generated/schema/store.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";

export const budgetResolvers: Resolvers = {
  BudgetUse: {
    store: ({ storeId }, _, { runtime }) => (storeId ? loadStoreOf(runtime, { storeId }) : null),
  },
};
