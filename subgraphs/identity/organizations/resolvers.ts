import type { Resolvers } from "../../../generated/schema/identity.ts";
import { RETAILER } from "../../../platform/access/caller.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { required } from "../../../platform/subgraph/loaders.ts";
import { loadOrganization } from "./loaders.ts";
import { DEFAULT_COLOR, updateRetailer } from "./retailer.ts";

export const retailerResolvers: Resolvers = {
  Query: {
    chain: (_, __, { runtime }) => required(loadOrganization(runtime, RETAILER)),
  },
  Mutation: {
    chainUpdate: (_, { input }, { runtime }) => payload(async () => ({ chain: await updateRetailer(runtime, input) })),
  },
  Chain: {
    color: ({ color }) => color ?? DEFAULT_COLOR,
  },
};
