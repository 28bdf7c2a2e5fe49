import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { createAgent, startAgent } from "./enrol.ts";

export const agentResolvers: Resolvers = {
  Query: {
    brandAgent: (_, __, { runtime, caller }) => runtime.db.agent.findUnique({ where: { holderId: caller.id } }),
  },
  Mutation: {
    brandAgentCreate: (_, __, { runtime, caller }) =>
      payload(async () => ({ agent: await createAgent(runtime, caller.id) })),
    brandAgentStart: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ agent: await startAgent(runtime, caller, input.chain) })),
  },
};
