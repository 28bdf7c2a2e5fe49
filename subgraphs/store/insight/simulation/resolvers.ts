import type { Resolvers } from "../../../../generated/schema/store.ts";
import { simulatedUntil, simulateHistory } from "./simulate.ts";

export const simulationResolvers: Resolvers = {
  Query: {
    simulatedUntil: (_, __, { runtime }) => simulatedUntil(runtime),
  },
  Mutation: {
    historySimulate: (_, { input }, { runtime }) => simulateHistory(runtime, input).then(() => true),
  },
};
