import type { Resolvers } from "../../../../generated/schema/store.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import { listCards, removeCard, saveCard } from "./cards.ts";
import { cardImporter } from "./import.ts";

export const loyaltyCardResolvers: Resolvers = {
  Query: {
    loyaltyCards: (_, args, { runtime, caller }) => listCards(runtime, caller, args),
  },
  Mutation: {
    loyaltyCardSave: (_, { input }, { runtime }) => emptyPayload(() => saveCard(runtime, input)),
    loyaltyCardRemove: (_, { input }, { runtime }) => emptyPayload(() => removeCard(runtime, input)),
    loyaltyCardsImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, cardImporter(runtime))),
  },
};
