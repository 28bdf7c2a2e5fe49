// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../generated/prisma/store/client.ts";
import type { CampaignWithRule } from "../../platform/campaigns/rule.ts";
import type { Delivery } from "../../platform/events/channel.ts";
import type { IntentEvent } from "./intents/channel.ts";
import type { OfferEvent } from "./offers/channel.ts";

export type StoreModel = db.Store;
export type BrandModel = db.Brand;
export type CategoryModel = db.Category;
/** `storeId` says which store's price it shows. */
export type ProductModel = db.Product & { storeId?: string };
export type VisitModel = db.Visit;
export type IntentEventModel = Delivery<IntentEvent>;
export type OfferModel = db.Offer;
export type OfferStepModel = db.OfferStep;
export type OfferEventModel = Delivery<OfferEvent>;
export type CampaignModel = CampaignWithRule;
export type ReceiptModel = db.Receipt & { lines: db.ReceiptLine[] };
export type ReceiptLineModel = db.ReceiptLine & Pick<db.Receipt, "storeId" | "currency">;
