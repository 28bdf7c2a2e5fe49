import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { adviceResolvers } from "./advice/resolvers.ts";
import { intentResolvers } from "./intents/resolvers.ts";
import { startJobs } from "./jobs.ts";
import { offerResolvers } from "./offers/resolvers.ts";
import { placements } from "./placements.ts";
import { trackingResolvers } from "./tracking/resolvers.ts";
import { visitResolvers } from "./visits/resolvers.ts";
import { deleteOldVisits } from "./visits/retention.ts";

/** What happens in a store: visits, scans, offers and advice. */
export const shopping: Area<Context> = {
  resolvers: [adviceResolvers, intentResolvers, offerResolvers, trackingResolvers, visitResolvers],
  placements,
  startJobs,
  pruners: { "old visits": deleteOldVisits },
};
