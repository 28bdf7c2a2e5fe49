import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { emptyPayload, payload } from "../../../platform/errors/refusal.ts";
import { findServer, registerServer, removeServer } from "./register.ts";

export const serverResolvers: Resolvers = {
  Query: {
    brandServer: (_, __, { runtime, caller }) => findServer(runtime, caller),
  },
  Mutation: {
    brandServerRegister: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ server: await registerServer(runtime, caller, input.url) })),
    brandServerRemove: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => removeServer(runtime, caller, input?.discardCopy ?? false)),
  },
};
