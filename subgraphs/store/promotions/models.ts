// The parent object that the resolvers of each GraphQL type receive. The build reads the names that end in `Model`.
import type { BudgetUse } from "./budgets/use.ts";
import type { Campaign } from "./campaigns/lifecycle.ts";

export type CampaignModel = Campaign;
export type BudgetUseModel = BudgetUse;
