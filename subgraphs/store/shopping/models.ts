// The parent object that the resolvers of each GraphQL type receive. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/store/client.ts";
import type { Delivery } from "../../../platform/events/channel.ts";
import type { Briefing } from "./advice/briefing.ts";
import type { IntentEvent } from "./intents/channel.ts";
import type { TimelineEntry } from "./tracking/timeline.ts";
import type { VisitEvent } from "./visits/channels.ts";

export type VisitModel = db.Visit;
export type IntentEventModel = Delivery<IntentEvent>;
export type OfferModel = db.Offer;
export type OfferStepModel = db.OfferStep;
export type OfferEventModel = Delivery<VisitEvent>;
export type AdviceRequestModel = db.AdviceRequest;
export type AdviceRequestEventModel = Delivery<VisitEvent>;
export type AdviceResponseEventModel = Delivery<VisitEvent>;
export type BriefingModel = Briefing;
export type TimelineEntryModel = TimelineEntry;
