// The object that the resolvers of each GraphQL type receive. The build reads the names that end in `Model`.
import type { Recommendation } from "../../../domain/insight/recommend.ts";
import type { AdviceRow } from "./dashboards/advice.ts";
import type { Funnel } from "./dashboards/funnel.ts";
import type { OfferOutcome } from "./statistics/outcomes.ts";

export type OfferOutcomeModel = OfferOutcome;
export type FunnelModel = Funnel;
export type AdviceFiguresModel = AdviceRow;
export type RecommendationModel = Recommendation & { storeId: string };
