import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { listRegions, saveRegion } from "./regions.ts";

export const regionResolvers: Resolvers = {
  Query: {
    regions: (_, args, { runtime }) => listRegions(runtime, args),
  },
  Mutation: {
    regionSave: (_, { input }, { runtime }) => payload(async () => ({ region: await saveRegion(runtime, input) })),
  },
};
