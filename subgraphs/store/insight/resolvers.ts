import type { Resolvers } from "../../../generated/schema/store.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { certain } from "../../../platform/subgraph/loaders.ts";
import { offerSettings } from "../campaigns/settings.ts";
import { adviceFigures } from "./advice.ts";
import { csvOf, funnelFor } from "./funnel.ts";
import { recommendationsFor } from "./recommendations.ts";
import { simulateHistory } from "./simulate.ts";
import { upliftFor } from "./uplift.ts";

export const insightResolvers: Resolvers = {
  Query: {
    funnel: (_, { filter, by }, { runtime, caller }) => funnelFor(runtime, caller, filter, by),
    scannedNotBought: (_, { filter }, { runtime, caller }) => funnelFor(runtime, caller, filter, "PRODUCT", true),
    adviceFigures: (_, { filter, by }, { runtime, caller }) => adviceFigures(runtime, caller, filter, by),
    simulatedUntil: async (_, __, { runtime }) => (await offerSettings(runtime.db)).simulatedUntil,
    recommendations: (_, __, { runtime, caller }) => recommendationsFor(runtime, caller.id),
    recommendationsOn: async (_, __, { runtime, caller }) =>
      (await runtime.db.shopper.findUnique({ where: { id: caller.id } }))?.recommends ?? true,
  },
  Mutation: {
    recommendationsSet: (_, { input: { on: recommends } }, { runtime, caller: { id } }) =>
      payload(async () => ({
        on: (await runtime.db.shopper.upsert({ where: { id }, create: { id, recommends }, update: { recommends } }))
          .recommends,
      })),
    historySimulate: (_, { input }, { runtime }) => simulateHistory(runtime, input).then(() => true),
  },
  Funnel: { csv: csvOf },
  Campaign: {
    uplift: async (campaign, _, { load, caller }) =>
      upliftFor(caller, campaign, await load.upliftArms.load(campaign.id)),
  },
  AdviceFigures: {
    store: ({ by, key }, _, { load }) => (by === "STORE" ? load.stores.load(key) : null),
    product: ({ by, key }, _, { load }) => (by === "PRODUCT" ? load.products.load(key) : null),
    staffMember: ({ by, key }) => (by === "STAFF" ? { id: key } : null),
  },
  Recommendation: {
    product: async ({ product, storeId }, _, { load }) => ({
      ...(await certain(load.products.load(product))),
      storeId,
    }),
  },
};
