import type { Resolvers } from "../../../../generated/schema/store.ts";
import { holds } from "../../../../platform/access/caller.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { loadBudgetUsedNow } from "../../promotions/budgets/loaders.ts";
import { budgetUse } from "../../promotions/budgets/use.ts";
import { partnerBudgetUse } from "./budget-use.ts";
import { offerOutcomes, offerTotals } from "./outcomes.ts";
import { describeSchedule } from "./schedule.ts";

export const statisticsResolvers: Resolvers = {
  Query: {
    partnerStatistics: (_, __, { runtime }) => describeSchedule(runtime),
    offerOutcomes: (_, { days }, { runtime, caller }) => offerOutcomes(runtime, caller, days ?? 30),
    offerTotals: (_, __, { runtime, caller }) => offerTotals(runtime, caller),
  },
  Campaign: {
    budgetUse: async (campaign, _, { runtime, caller }) =>
      holds(caller, "CAMPAIGNS_MANAGE")
        ? budgetUse(campaign, await loadBudgetUsedNow(runtime, campaign.id))
        : partnerBudgetUse(runtime, campaign),
  },
  OfferOutcome: {
    store: (outcome, _, { runtime }) => loadStoreOf(runtime, outcome),
  },
};
