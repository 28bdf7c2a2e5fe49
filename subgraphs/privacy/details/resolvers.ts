import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { updateDetails } from "./details.ts";

export const detailsResolvers: Resolvers = {
  Query: {
    myDetails: async (_, __, { load, caller }) => (await load.details.load(caller.id)) ?? {},
  },
  Mutation: {
    detailsUpdate: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ details: await updateDetails(runtime, caller.id, input) })),
  },
};
