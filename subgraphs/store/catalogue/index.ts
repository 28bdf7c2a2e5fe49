import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { productResolvers } from "./products/resolvers.ts";
import { regionResolvers } from "./regions/resolvers.ts";
import { settingsResolvers } from "./settings/resolvers.ts";
import { stockResolvers } from "./stock/resolvers.ts";
import { storeResolvers } from "./stores/resolvers.ts";

/** Stores, regions, products, stock and the retailer's settings. */
export const catalogue: Area<Context> = {
  resolvers: [productResolvers, regionResolvers, settingsResolvers, stockResolvers, storeResolvers],
};
