import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { vocabularyOf } from "./vocabulary.ts";

export const vocabularyResolvers: Resolvers = {
  Query: {
    terms: async (_, { kind }, { runtime, caller }) =>
      (await vocabularyOf(runtime.db, caller.organizationId)).terms.filter((term) => !kind || term.kind === kind),
  },
};
