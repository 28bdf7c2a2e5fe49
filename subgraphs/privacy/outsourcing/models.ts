// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/privacy/client.ts";
import type { Agreement } from "../profile/standing/agreement-terms.ts";
import type { Campaign } from "./work/campaigns.ts";

export type ServiceAgreementModel = Agreement;
export type WorkCampaignModel = Campaign;
export type WorkOrderModel = db.Lease;
export type LeaseModel = db.Lease;
export type AlertModel = db.Alert;
