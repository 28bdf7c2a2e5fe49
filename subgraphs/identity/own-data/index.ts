import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { ownDataResolvers } from "./resolvers.ts";

/** Export and erasure of a shopper's account. */
export const ownData: Area<Context> = {
  resolvers: [ownDataResolvers],
};
