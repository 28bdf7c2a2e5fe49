import type { Resolvers } from "../../../../generated/schema/store.ts";
import { recordExchanges } from "./record.ts";
import { timelineOf } from "./timeline.ts";

export const trackingResolvers: Resolvers = {
  Mutation: {
    exchangesRecord: (_, { exchanges }, { runtime }) => recordExchanges(runtime, exchanges),
  },
  Visit: {
    timeline: (visit, _, { load }) => timelineOf(visit, load),
  },
  TimelineEntry: {
    async product({ gtin, storeId }, _, { load }) {
      // A request may have named a product that the chain does not sell.
      const product = gtin ? await load.products.load(gtin) : null;
      return product && { ...product, storeId };
    },
  },
};
