// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../generated/prisma/store/client.ts";
import type { Delivery } from "../../platform/events/channel.ts";
import type { Briefing } from "./advice/briefing.ts";
import type { ChainCampaign } from "./campaigns/campaigns.ts";
import type { IntentEvent } from "./intents/channel.ts";
import type { Notification } from "./notifications/channels.ts";
import type { OfferOutcome } from "./partners/outcomes.ts";
import type { TimelineEntry } from "./tracking/timeline.ts";
import type { VisitEvent } from "./visits/channels.ts";

export type StoreModel = db.Store;
export type BrandModel = db.Brand;
export type CategoryModel = db.Category;
/** `storeId` says which store's price it shows. */
export type ProductModel = db.Product & { storeId?: string };
export type VisitModel = db.Visit;
export type IntentEventModel = Delivery<IntentEvent>;
export type OfferModel = db.Offer;
export type OfferStepModel = db.OfferStep;
export type OfferEventModel = Delivery<VisitEvent>;
export type CampaignModel = ChainCampaign;
export type ReceiptModel = db.Receipt & { lines: db.ReceiptLine[] };
export type ReceiptLineModel = db.ReceiptLine & Pick<db.Receipt, "storeId" | "currency">;
export type AdviceRequestModel = db.AdviceRequest;
export type AdviceRequestEventModel = Delivery<VisitEvent>;
export type AdviceResponseEventModel = Delivery<VisitEvent>;
export type BriefingModel = Briefing;
export type TimelineEntryModel = TimelineEntry;
export type SubscriberModel = db.Subscriber;
export type StoredSubscriptionModel = db.StoredSubscription;
export type WebhookModel = db.Webhook;
export type NotificationModel = Notification;
export type OfferOutcomeModel = OfferOutcome;
