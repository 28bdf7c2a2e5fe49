// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../generated/prisma/privacy/client.ts";
import type { Agreement } from "./agreements/terms.ts";
import type { Subject } from "./gate/subject.ts";
import type { Campaign } from "./work/campaigns.ts";

export type ShopperModel = Subject;
export type BriefingModel = Subject;
export type AuditRecordModel = db.AuditRecord;
export type DisclosureModel = db.AuditRecord;
export type ChoiceModel = db.Choice;
export type NoticedPartnerModel = db.Standing;
export type NoticedCampaignModel = db.WorkCampaign;
export type PartnerStandingModel = db.Standing;
export type ServiceAgreementModel = Agreement;
export type WorkCampaignModel = Campaign;
export type WorkOrderModel = db.Lease;
export type LeaseModel = db.Lease;
export type AlertModel = db.Alert;
