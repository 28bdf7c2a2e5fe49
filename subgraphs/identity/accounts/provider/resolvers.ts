import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { finishAtProvider, startAtProvider } from "./sign-in.ts";

export const providerResolvers: Resolvers = {
  Query: {
    signInProvider: (_, __, { runtime }) => (runtime.provider ? runtime.settings.oidcName : null),
  },
  Mutation: {
    providerSignInStart: (_, { input }, { runtime, address }) =>
      payload(() => startAtProvider(runtime, input, address)),
    providerSignInFinish: (_, { input }, { runtime, caller, address }) =>
      payload(() => finishAtProvider(runtime, caller, input, address)),
  },
};
