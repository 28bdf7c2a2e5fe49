import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { createBrandAgent, findBrandAgent, startBrandAgent } from "./enrol.ts";

export const brandAgentResolvers: Resolvers = {
  Query: {
    brandAgent: (_, __, { runtime, caller }) => findBrandAgent(runtime, caller.id),
  },
  Mutation: {
    brandAgentCreate: (_, __, { runtime, caller }) =>
      payload(async () => ({ agent: await createBrandAgent(runtime, caller.id) })),
    brandAgentStart: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agent: await startBrandAgent(runtime, caller, input.chain) })),
  },
};
