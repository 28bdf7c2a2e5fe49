import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { historyResolvers } from "./history/resolvers.ts";
import { loyaltyCardResolvers } from "./loyalty-cards/resolvers.ts";
import { segmentResolvers } from "./segments/resolvers.ts";

/** Purchase history, segments and loyalty cards. */
export const customers: Area<Context> = {
  resolvers: [historyResolvers, loyaltyCardResolvers, segmentResolvers],
};
