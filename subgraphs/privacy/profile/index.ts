import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { consentResolvers } from "./consent/resolvers.ts";
import { detailsResolvers } from "./details/resolvers.ts";
import { standingResolvers } from "./standing/resolvers.ts";
import { termResolvers } from "./terms/resolvers.ts";

/** A shopper's details and consent, privacy policies, and each partner's standing. */
export const profile: Area<Context> = {
  resolvers: [consentResolvers, detailsResolvers, termResolvers, standingResolvers],
};
