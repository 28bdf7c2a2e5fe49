import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { listTerms } from "./vocabulary.ts";

export const vocabularyResolvers: Resolvers = {
  Query: {
    terms: (_, { kind }, { runtime, caller }) => listTerms(runtime, caller.organizationId, kind),
  },
};
