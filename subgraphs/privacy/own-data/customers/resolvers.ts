import type { Resolvers } from "../../../../generated/schema/privacy.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { stageImport } from "../../../../platform/subgraph/import-staging.ts";
import { Subject } from "../../gate/subject.ts";
import { customerImporter, linkCustomer, shopperOfCustomer } from "../../profile/details/customers.ts";
import { requestErasure } from "../erase.ts";

export const customerResolvers: Resolvers = {
  Query: {
    customers: (_, args, { runtime, caller }) =>
      paginate(args, "shopperId", async ({ take, cursor }) => {
        const rows = await runtime.db.detail.findMany({
          where: { category: "IDENTIFIER", shopperId: { gt: cursor?.shopperId } },
          orderBy: { shopperId: "asc" },
          take,
        });
        return rows.map(({ shopperId }) => Subject.of(runtime, caller, { shopperId, purpose: "ADMINISTRATION" }));
      }),
  },
  Mutation: {
    customersImport: (_, { input }, { runtime, caller }) =>
      payload(() => stageImport(runtime, caller, input, customerImporter(runtime))),
    customerLink: (_, { input }, { runtime }) => done(() => linkCustomer(runtime, input)),
    customerErase: (_, { input }, { runtime }) =>
      payload(async () => ({
        complete: await requestErasure(
          runtime,
          await shopperOfCustomer(runtime, input.customerNumber.trim()),
          input.confirmation,
        ),
      })),
  },
};
