import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { chainResolvers } from "./resolvers.ts";

/** Organisations, and the retailer's own name and look. */
export const organizations: Area<Context> = {
  resolvers: [chainResolvers],
};
