import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { identifyNow } from "../../identification/identify.ts";
import { requireShopper } from "./customers.ts";
import { describeDetails, updateDetails } from "./details.ts";

export const detailsResolvers: Resolvers = {
  Query: {
    myDetails: async (_, __, { load, caller }) => describeDetails(await load.details.load(caller.id)),
  },
  Mutation: {
    detailsVouch: (_, { input: { shopperId, details } }, { runtime }) =>
      done(async () => {
        await requireShopper(runtime, shopperId);
        await updateDetails(runtime, shopperId, details, true);
        await identifyNow(runtime, shopperId);
      }),
    detailsUpdate: (_, { input }, { runtime, load, caller }) =>
      payload(async () => {
        await updateDetails(runtime, caller.id, input);
        await identifyNow(runtime, caller.id);
        return { details: describeDetails(await load.details.load(caller.id)) };
      }),
  },
};
