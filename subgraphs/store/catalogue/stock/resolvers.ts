import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import { stockLevelOf } from "../products/stock-level.ts";
import { shelfEntries } from "./export.ts";
import { priceImporter } from "./import.ts";
import { loadStock } from "./loaders.ts";
import { setStock } from "./stock.ts";

export const stockResolvers: Resolvers = {
  Query: { shelfEntries: (_, { storeId, ...args }, { runtime }) => shelfEntries(runtime, storeId, args) },
  Mutation: {
    pricesImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, priceImporter(runtime))),
    stockSet: (_, { input }, { runtime }) =>
      payload(async () => ({ product: { ...(await setStock(runtime, input)), storeId: input.storeId } })),
  },
  Product: {
    stock({ gtin, storeId }, args, { runtime }) {
      const store = args.storeId ?? storeId;
      return store ? loadStock(runtime, { gtin, storeId: store }) : null;
    },
  },
  Stock: { level: stockLevelOf },
};
