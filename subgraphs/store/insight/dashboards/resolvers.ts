import type { Resolvers } from "../../../../generated/schema/store.ts";
import { loadProduct } from "../../catalogue/products/loaders.ts";
import { loadStore } from "../../catalogue/stores/loaders.ts";
import { adviceFigures } from "./advice.ts";
import { funnelCsv } from "./funnel-csv.ts";

export const dashboardResolvers: Resolvers = {
  Query: {
    adviceFigures: (_, { filter, by }, { runtime, caller }) => adviceFigures(runtime, caller, filter, by),
  },
  Funnel: { csv: funnelCsv },
  AdviceFigures: {
    store: ({ by, key }, _, { runtime }) => (by === "STORE" ? loadStore(runtime, key) : null),
    product: ({ by, key }, _, { runtime }) => (by === "PRODUCT" ? loadProduct(runtime, key) : null),
    staffMember: ({ by, key }) => (by === "STAFF" ? { id: key } : null),
  },
};
