import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { createTill, disableTill, listTills, signInTill } from "./tills.ts";

export const tillResolvers: Resolvers = {
  Query: {
    tills: (_, args, { runtime }) => listTills(runtime, args),
  },
  Mutation: {
    tillCreate: (_, { input }, { runtime }) => payload(() => createTill(runtime, input)),
    tillDisable: (_, { input }, { runtime }) =>
      payload(async () => ({ till: await disableTill(runtime, input.tillId) })),
    tillSignIn: (_, { input }, { runtime }) => payload(async () => ({ token: await signInTill(runtime, input) })),
  },
  Till: {
    store: ({ storeId }) => ({ id: storeId }),
  },
};
