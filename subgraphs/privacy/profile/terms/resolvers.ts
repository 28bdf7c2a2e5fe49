import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { saveTerm } from "./save-term.ts";

export const termResolvers: Resolvers = {
  Mutation: {
    termSave: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ term: await saveTerm(runtime, caller, input) })),
  },
};
