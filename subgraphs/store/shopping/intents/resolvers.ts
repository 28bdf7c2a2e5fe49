import type { Resolvers } from "../../../../generated/schema/store.ts";
import { MAX_PAGE_SIZE } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { follow, redeliver, renewCursor } from "../../../../platform/events/channel.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { countPartnerRequest } from "../../promotions/partner-limits/rate.ts";
import type { IntentEventModel } from "../models.ts";
import { intentsFor } from "./channel.ts";
import { loadIntentsOfVisit } from "./loaders.ts";
import { intentBehind, profileTicket, pseudonymFor } from "./pseudonyms.ts";
import { scanProduct } from "./scan.ts";

export const intentResolvers: Resolvers = {
  Query: {
    async intentCursor(_, { after }, { runtime, caller }) {
      if (!after) return runtime.events.headCursor(intentsFor(caller).topic);
      await countPartnerRequest(runtime, caller);
      return renewCursor(runtime.events, intentsFor(caller), after);
    },
    intentEvent: (_, { cursor }, { runtime, caller }) => redeliver(runtime.events, intentsFor(caller), cursor),
    async profile(_, { pseudonym }, { runtime, caller }) {
      await countPartnerRequest(runtime, caller);
      const intent = await intentBehind(runtime, caller, pseudonym);
      return (
        intent &&
        profileTicket(runtime, caller, {
          shopperId: intent.visit.shopperId,
          intentId: intent.id,
          expiresAt: intent.expiresAt,
        })
      );
    },
  },
  Mutation: {
    productScan: (_, { input }, { runtime, caller }) => payload(() => scanProduct(runtime, caller, input)),
  },
  Subscription: {
    intents: {
      subscribe: (_, { after }, { runtime, caller }) => follow(runtime.events, intentsFor(caller), after),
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
