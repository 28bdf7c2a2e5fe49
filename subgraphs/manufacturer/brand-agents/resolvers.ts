import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { createBrandAgent, startBrandAgent } from "./enrol.ts";

export const brandAgentResolvers: Resolvers = {
  Query: {
    brandAgent: (_, __, { runtime, caller }) => runtime.db.agent.findUnique({ where: { holderId: caller.id } }),
  },
  Mutation: {
    brandAgentCreate: (_, __, { runtime, caller }) =>
      payload(async () => ({ agent: await createBrandAgent(runtime, caller.id) })),
    brandAgentStart: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agent: await startBrandAgent(runtime, caller, input.chain) })),
  },
};
