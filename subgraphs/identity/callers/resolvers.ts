import type { Resolvers } from "../../../generated/schema/identity.ts";
import { subscribeToFeed } from "../../../platform/events/channel.ts";
import { REVOCATIONS } from "../tokens/revocations.ts";
import { bearerOf } from "./bearer.ts";
import { seedToken } from "./seed-token.ts";
import { describeViewer } from "./viewer.ts";

export const callerResolvers: Resolvers = {
  Query: {
    viewer: (_, __, { runtime, caller }) => describeViewer(runtime, caller),
    async bearer(_, { token }, { runtime }) {
      const bearer = await bearerOf(runtime, token);
      return bearer && { ...bearer, caller: JSON.stringify(bearer.caller) };
    },
  },
  Mutation: {
    tokenSeed: async (_, args, { runtime }) => (await seedToken(runtime, args)).value,
  },
  Subscription: {
    revocations: {
      subscribe: (_, __, { runtime }) => subscribeToFeed(runtime.events, REVOCATIONS, null),
      resolve: ({ id }: { id: string }) => id,
    },
  },
};
