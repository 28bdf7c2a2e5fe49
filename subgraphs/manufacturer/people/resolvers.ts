import type { Resolvers } from "../../../generated/schema/manufacturer.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { stageImport } from "../../../platform/subgraph/import-staging.ts";
import { personImporter, registrationImporter } from "./import.ts";
import { publicUserModel, releasedToAsSeenBy, valuesOf } from "./public-model.ts";

export const peopleResolvers: Resolvers = {
  Query: {
    publicUserModel: (_, args, { runtime, caller }) => publicUserModel(runtime, caller, args),
  },
  Mutation: {
    peopleImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, personImporter(runtime, caller))),
    registrationsImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, registrationImporter(runtime, caller))),
  },
  PublicPerson: {
    values: (person, _, { runtime }) => valuesOf(runtime, person),
    releasedTo: (person, _, { caller }) => releasedToAsSeenBy(caller, person),
  },
};
