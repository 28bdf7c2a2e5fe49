import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { saveTerm } from "../profile/policies/save-term.ts";
import { vocabularyOf } from "./vocabulary.ts";

export const vocabularyResolvers: Resolvers = {
  Query: {
    terms: async (_, { kind }, { runtime, caller }) =>
      (await vocabularyOf(runtime.db, caller.organizationId)).terms.filter((term) => !kind || term.kind === kind),
  },
  Mutation: {
    termSave: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ term: await saveTerm(runtime, caller, input) })),
  },
};
