import type { Resolvers } from "../../../../generated/schema/store.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { saveRegion } from "./regions.ts";

export const regionResolvers: Resolvers = {
  Query: {
    regions: (_, args, { runtime }) =>
      paginate(args, "handle", (page) => runtime.db.region.findMany({ ...page, orderBy: { handle: "asc" } })),
  },
  Mutation: {
    regionSave: (_, { input }, { runtime }) => payload(async () => ({ region: await saveRegion(runtime, input) })),
  },
};
