import type { Resolvers } from "../../../generated/schema/store.ts";
import { eraseShopper } from "./erase.ts";
import { exportShopper } from "./export.ts";

export const ownDataResolvers: Resolvers = {
  Query: {
    shopperRecords: (_, { id }, { runtime }) => exportShopper(runtime, id),
  },
  Mutation: {
    shopperRecordsErase: (_, { id }, { runtime }) => eraseShopper(runtime, id).then(() => true),
  },
};
