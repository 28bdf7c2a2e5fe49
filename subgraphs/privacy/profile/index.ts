import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { consentResolvers } from "./consent/resolvers.ts";
import { detailsResolvers } from "./details/resolvers.ts";
import { standingResolvers } from "./standing/resolvers.ts";
import { termResolvers } from "./terms/resolvers.ts";

/** Shoppers' details and consent, privacy policies, and each partner's standing: its kind, its policy and its trust. */
export const profile: Area<Context> = {
  resolvers: [consentResolvers, detailsResolvers, termResolvers, standingResolvers],
};
