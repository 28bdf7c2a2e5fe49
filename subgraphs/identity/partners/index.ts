import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { contractResolvers } from "./contracts/resolvers.ts";
import { directoryResolvers } from "./directory/resolvers.ts";
import { grantResolvers } from "./grants/resolvers.ts";
import { pruneExpiredProofs } from "./members/proofs.ts";
import { memberResolvers } from "./members/resolvers.ts";
import { placements } from "./placements.ts";

/** Partners, and their contracts, grants and members. */
export const partners: Area<Context> = {
  resolvers: [directoryResolvers, contractResolvers, grantResolvers, memberResolvers],
  placements,
  pruners: { "expired membership proofs": pruneExpiredProofs },
};
