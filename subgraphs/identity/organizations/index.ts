import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { retailerResolvers } from "./resolvers.ts";

/** Organisations, and the retailer's own name, colour and logo. */
export const organizations: Area<Context> = {
  resolvers: [retailerResolvers],
};
