// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../generated/prisma/manufacturer/client.ts";
import type { CampaignWithRule } from "../../platform/campaigns/rule.ts";

export type ProductModel = { gtin: string };
export type BrandCampaignModel = CampaignWithRule;
export type BrandAgentModel = db.Agent;
