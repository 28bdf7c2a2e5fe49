// The retailer's imported customers. They are in this area because erasing one needs `requestErasure`.
import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import { customerImporter, linkCustomer, shopperOfCustomer } from "../../profile/details/customers.ts";
import { requestErasure } from "../erase.ts";
import { listCustomers } from "./list.ts";

export const customerResolvers: Resolvers = {
  Query: {
    customers: (_, args, { runtime, caller }) => listCustomers(runtime, caller, args),
  },
  Mutation: {
    customersImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, customerImporter(runtime))),
    customerLink: (_, { input }, { runtime }) => emptyPayload(() => linkCustomer(runtime, input)),
    customerErase: (_, { input }, { runtime }) =>
      payload(async () => {
        const shopperId = await shopperOfCustomer(runtime, input.customerNumber.trim());
        return { complete: await requestErasure(runtime, shopperId, input.confirmation) };
      }),
  },
};
