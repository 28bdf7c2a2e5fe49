import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { describeDetails, updateDetails } from "./details.ts";

export const detailsResolvers: Resolvers = {
  Query: {
    myDetails: async (_, __, { load, caller }) => describeDetails(await load.details.load(caller.id)),
  },
  Mutation: {
    detailsUpdate: (_, { input }, { runtime, load, caller }) =>
      payload(async () => {
        await updateDetails(runtime, caller.id, input);
        return { details: describeDetails(await load.details.load(caller.id)) };
      }),
  },
};
