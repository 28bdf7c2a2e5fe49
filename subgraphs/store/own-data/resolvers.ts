import type { Resolvers } from "../../../generated/schema/store.ts";
import { placeholderIdOfShopper } from "../customers/history/customers.ts";
import { eraseShopper } from "./erase.ts";
import { exportShopper, exportTables } from "./export.ts";

export const ownDataResolvers: Resolvers = {
  Query: {
    shopperRecords: (_, { id }, { runtime }) => exportShopper(runtime, id),
    shopperCustomerId: (_, { id }, { runtime }) => placeholderIdOfShopper(runtime, id),
    storeRowsOfShopper: (_, { id }, { runtime }) => exportTables(runtime, id),
  },
  Mutation: {
    shopperRecordsErase: (_, { id }, { runtime }) => eraseShopper(runtime, id).then(() => true),
  },
};
