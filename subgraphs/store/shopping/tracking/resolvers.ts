import type { Resolvers } from "../../../../generated/schema/store.ts";
import { loadProduct } from "../../catalogue/products/loaders.ts";
import { recordExchanges } from "./record.ts";
import { timelineOf } from "./timeline.ts";

export const trackingResolvers: Resolvers = {
  Mutation: {
    exchangesRecord: (_, { exchanges }, { runtime }) => recordExchanges(runtime, exchanges),
  },
  Visit: {
    timeline: (visit, _, { runtime }) => timelineOf(visit, runtime),
  },
  TimelineEntry: {
    async product({ gtin, storeId }, _, { runtime }) {
      // A request may have named a product that the retailer does not sell.
      const product = gtin ? await loadProduct(runtime, gtin) : null;
      return product && { ...product, storeId };
    },
  },
};
