import type { Resolvers } from "../../../../generated/schema/store.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { budgetUseFor } from "./budget-use.ts";
import { funnelFor } from "./funnel.ts";
import { offerOutcomes, offerTotals } from "./outcomes.ts";
import { describeSchedule } from "./schedule.ts";
import { upliftFor } from "./uplift.ts";

export const statisticsResolvers: Resolvers = {
  Query: {
    funnel: (_, query, { runtime, caller }) => funnelFor(runtime, caller, query),
    scannedNotBought: (_, { filter }, { runtime, caller }) =>
      funnelFor(runtime, caller, { filter, by: "PRODUCT", sortByUnbought: true }),
    partnerStatistics: (_, __, { runtime }) => describeSchedule(runtime),
    offerOutcomes: (_, { days }, { runtime, caller }) => offerOutcomes(runtime, caller, days ?? 30),
    offerTotals: (_, __, { runtime, caller }) => offerTotals(runtime, caller),
  },
  Campaign: {
    budgetUse: (campaign, _, { runtime, caller }) => budgetUseFor(runtime, caller, campaign),
    uplift: (campaign, _, { runtime, caller }) => upliftFor(runtime, caller, campaign),
  },
  OfferOutcome: {
    store: (outcome, _, { runtime }) => loadStoreOf(runtime, outcome),
  },
};
