import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadProduct } from "../../catalogue/products/loaders.ts";
import { areRecommendationsOn, recommendationsFor, setRecommendationsOn } from "./recommendations.ts";

export const recommendationResolvers: Resolvers = {
  Query: {
    recommendations: (_, __, { runtime, caller }) => recommendationsFor(runtime, caller.id),
    recommendationsOn: (_, __, { runtime, caller }) => areRecommendationsOn(runtime, caller.id),
  },
  Mutation: {
    recommendationsSet: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ on: await setRecommendationsOn(runtime, caller.id, input.on) })),
  },
  Recommendation: {
    product: async ({ product, storeId }, _, { runtime }) => ({
      ...(await required(loadProduct(runtime, product))),
      storeId,
    }),
  },
};
