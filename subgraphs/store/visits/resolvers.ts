import type { Resolvers } from "../../../generated/schema/store.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { MAX_PAGE_SIZE, paginate } from "../../../platform/subgraph/pagination.ts";
import { endVisit } from "./end.ts";
import { whereOpen } from "./open-visit.ts";
import { startVisit } from "./start.ts";

export const visitResolvers: Resolvers = {
  Query: {
    currentVisit: (_, __, { runtime, caller }) =>
      runtime.db.visit.findFirst({ where: { shopperId: caller.id, ...whereOpen(runtime.clock()) } }),
    myVisits: (_, args, { runtime, caller }) =>
      paginate(args, "id", (page) =>
        runtime.db.visit.findMany({
          ...page,
          where: { shopperId: caller.id },
          orderBy: [{ startedAt: "desc" }, { id: "desc" }],
        }),
      ),
  },
  Mutation: {
    visitStart: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ visit: await startVisit(runtime, caller, input) })),
    visitEnd: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ visit: await endVisit(runtime, caller, input.visitId) })),
  },
  Visit: {
    store: (visit, _, { load }) => load.storeOf(visit),
    async scannedProducts({ id, storeId }, _, { load }) {
      const intents = await load.intentsOfVisit.load(id);
      return intents.slice(0, MAX_PAGE_SIZE).map(({ gtin }) => load.productOf({ gtin, storeId }));
    },
    offers: async ({ id }, _, { load }) => (await load.offersOfVisit.load(id)).slice(0, MAX_PAGE_SIZE),
  },
};
