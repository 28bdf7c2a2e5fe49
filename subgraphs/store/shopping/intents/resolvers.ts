import type { Resolvers } from "../../../../generated/schema/store.ts";
import { MAX_PAGE_SIZE } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { redeliver, subscribeToFeed } from "../../../../platform/events/channel.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import type { IntentEventModel } from "../models.ts";
import { freshIntentCursor, intentFeed } from "./channel.ts";
import { loadIntentsOfVisit } from "./loaders.ts";
import { profileTicket, profileTicketForPseudonym, pseudonymFor } from "./pseudonyms.ts";
import { scanProduct } from "./scan.ts";

export const intentResolvers: Resolvers = {
  Query: {
    intentCursor: (_, { after }, { runtime, caller }) => freshIntentCursor(runtime, caller, after),
    intentEvent: (_, { cursor }, { runtime, caller }) => redeliver(runtime.events, intentFeed(caller), cursor),
    profile: (_, { pseudonym }, { runtime, caller }) => profileTicketForPseudonym(runtime, caller, pseudonym),
  },
  Mutation: {
    productScan: (_, { input }, { runtime, caller }) => payload(() => scanProduct(runtime, caller, input)),
  },
  Subscription: {
    intents: {
      subscribe: (_, { after }, { runtime, caller }) => subscribeToFeed(runtime.events, intentFeed(caller), after),
      resolve: (event: IntentEventModel) => event,
    },
  },
  Visit: {
    async scannedProducts({ id, storeId }, _, { runtime }) {
      const intents = await loadIntentsOfVisit(runtime, id);
      return intents.slice(0, MAX_PAGE_SIZE).map(({ gtin }) => loadProductOf(runtime, { gtin, storeId }));
    },
  },
  IntentEvent: {
    pseudonym: ({ intentId }, _, { runtime, caller }) => pseudonymFor(runtime, caller, intentId),
    product: ({ product, store }, _, { runtime }) => loadProductOf(runtime, { gtin: product.gtin, storeId: store.id }),
    store: ({ store }, _, { runtime }) => loadStoreOf(runtime, { storeId: store.id }),
    shopper: (event, _, { runtime, caller }) => profileTicket(runtime, caller, event),
  },
};
