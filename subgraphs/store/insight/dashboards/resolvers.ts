import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadProduct } from "../../catalogue/products/loaders.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import { loadStore } from "../../catalogue/stores/loaders.ts";
import type { Context } from "../../context.ts";
import { recommendationsFor } from "../recommendations/recommendations.ts";
import { simulateHistory } from "../simulation/simulate.ts";
import { partnerFunnel } from "../statistics/funnel.ts";
import { loadUpliftArms } from "../statistics/loaders.ts";
import { partnerUplift } from "../statistics/uplift.ts";
import { adviceFigures } from "./advice.ts";
import { chainFunnel, type Funnel, type FunnelQuestion } from "./funnel.ts";
import { csvOf } from "./funnel-csv.ts";
import { describeUplift } from "./uplift.ts";

function funnelFor({ runtime, caller }: Context, question: FunnelQuestion): Promise<Funnel> {
  return (caller.kind === "PARTNER" ? partnerFunnel : chainFunnel)(runtime, caller, question);
}

export const insightResolvers: Resolvers = {
  Query: {
    funnel: (_, question, context) => funnelFor(context, question),
    scannedNotBought: (_, { filter }, context) => funnelFor(context, { filter, by: "PRODUCT", unbought: true }),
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
    async uplift(campaign, _, { runtime, caller }) {
      const arms = await loadUpliftArms(runtime, campaign.id);
      if (caller.kind === "PARTNER") return partnerUplift(campaign, arms);
      return describeUplift(
        campaign,
        arms.filter(({ published }) => !published),
      );
    },
  },
  AdviceFigures: {
    store: ({ by, key }, _, { runtime }) => (by === "STORE" ? loadStore(runtime, key) : null),
    product: ({ by, key }, _, { runtime }) => (by === "PRODUCT" ? loadProduct(runtime, key) : null),
    staffMember: ({ by, key }) => (by === "STAFF" ? { id: key } : null),
  },
  Recommendation: {
    product: async ({ product, storeId }, _, { runtime }) => ({
      ...(await required(loadProduct(runtime, product))),
      storeId,
    }),
  },
};
