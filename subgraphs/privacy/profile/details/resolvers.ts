import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { announceProfileChange } from "../changes.ts";
import { requireShopper } from "./customers.ts";
import { describeDetails, updateDetails } from "./details.ts";
import { loadDetails } from "./loaders.ts";

export const detailsResolvers: Resolvers = {
  Query: {
    myDetails: async (_, __, context) => describeDetails(await loadDetails(context, context.caller.id)),
  },
  Mutation: {
    detailsVouch: (_, { input: { shopperId, details } }, { runtime }) =>
      emptyPayload(async () => {
        await requireShopper(runtime, shopperId);
        await updateDetails(runtime, shopperId, details, true);
        await announceProfileChange(runtime, shopperId);
      }),
    detailsUpdate: (_, { input }, context) =>
      payload(async () => {
        const { runtime, caller } = context;
        await updateDetails(runtime, caller.id, input);
        await announceProfileChange(runtime, caller.id);
        return { details: describeDetails(await loadDetails(context, caller.id)) };
      }),
  },
};
