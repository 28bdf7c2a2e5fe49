// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/privacy/client.ts";

export type ChoiceModel = db.Choice;
export type NoticedPartnerModel = db.Standing;
export type NoticedCampaignModel = db.WorkCampaign;
export type PartnerStandingModel = db.Standing;
