import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { notificationResolvers } from "./notifications/resolvers.ts";
import { placements } from "./placements.ts";
import { reachResolvers } from "./reach/resolvers.ts";
import { pruneDeliveries } from "./webhooks/deliver.ts";
import { webhookResolvers } from "./webhooks/resolvers.ts";

/** Notifications and webhooks for partners, and the queries that show what a partner's grants allow. */
export const partners: Area<Context> = {
  resolvers: [notificationResolvers, reachResolvers, webhookResolvers],
  placements,
  startJobs,
  pruners: { "webhook deliveries": pruneDeliveries },
};
