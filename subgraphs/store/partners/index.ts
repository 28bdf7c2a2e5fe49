import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";
import { notificationResolvers } from "./notifications/resolvers.ts";
import { placements } from "./placements.ts";
import { partnerResolvers } from "./reach/resolvers.ts";
import { webhookResolvers } from "./webhooks/resolvers.ts";

/** How partners are notified, and what their grants reach. */
export const partners: Area<Context> = {
  resolvers: [notificationResolvers, partnerResolvers, webhookResolvers],
  placements,
  startJobs,
};
