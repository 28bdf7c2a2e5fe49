import type { Resolvers } from "../../../generated/schema/identity.ts";
import { closeIdleGuests, eraseAccount, exportAccount, exportTables, gateUsers } from "./own-data.ts";

export const ownDataResolvers: Resolvers = {
  Query: {
    shopperAccount: (_, { id }, { runtime }) => exportAccount(runtime, id),
    identityRowsOfShopper: (_, { id }, { runtime }) => exportTables(runtime, id),
    gateUsers: (_, __, { runtime }) => gateUsers(runtime),
  },
  Mutation: {
    idleGuestsClose: (_, { first }, { runtime }) => closeIdleGuests(runtime, first),
    shopperAccountErase: (_, { id }, { runtime }) => eraseAccount(runtime, id).then(() => true),
  },
};
