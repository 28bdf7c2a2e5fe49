import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { done, payload } from "../../../platform/errors/refusal.ts";
import { registerServer, removeServer } from "./register.ts";

export const serverResolvers: Resolvers = {
  Query: {
    brandServer: (_, __, { runtime, caller }) =>
      runtime.db.brandServer.findUnique({ where: { organizationId: caller.organizationId ?? "" } }),
  },
  Mutation: {
    brandServerRegister: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ server: await registerServer(runtime, caller, input.url) })),
    brandServerRemove: (_, __, { runtime, caller }) => done(() => removeServer(runtime, caller)),
  },
};
