import type { Resolvers } from "../../../../generated/schema/store.ts";
import { offerOutcomes, offerTotals } from "./outcomes.ts";
import { describeSchedule } from "./schedule.ts";

export const statisticsResolvers: Resolvers = {
  Query: {
    partnerStatistics: (_, __, { runtime }) => describeSchedule(runtime),
    offerOutcomes: (_, { days }, { runtime, caller }) => offerOutcomes(runtime, caller, days ?? 30),
    offerTotals: (_, __, { runtime, caller }) => offerTotals(runtime, caller),
  },
  OfferOutcome: {
    store: (outcome, _, { load }) => load.storeOf(outcome),
  },
};
