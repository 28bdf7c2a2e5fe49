import type { Prisma, Visit } from "../../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import {
  type Connection,
  MAX_PAGE_SIZE,
  type PageArguments,
  paginate,
} from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import type { Runtime } from "../../runtime.ts";
import { loadIntentsOfVisit } from "../intents/loaders.ts";
import { loadOffersOfVisit } from "../offers/loaders.ts";
import { contextOf } from "./context.ts";
import { endVisit, reportPosition } from "./end.ts";
import { whereOpen } from "./open-visit.ts";
import { startVisit } from "./start.ts";

function newestFirst({ db }: Runtime, args: PageArguments, where: Prisma.VisitWhereInput): Promise<Connection<Visit>> {
  return paginate(args, "id", (page) =>
    db.visit.findMany({ ...page, where, orderBy: [{ startedAt: "desc" }, { id: "desc" }] }),
  );
}

export const visitResolvers: Resolvers = {
  Query: {
    shopperContext: (_, { shopperId }, { runtime }) => contextOf(runtime, shopperId),
    currentVisit: (_, __, { runtime, caller }) =>
      runtime.db.visit.findFirst({ where: { shopperId: caller.id, ...whereOpen(runtime.clock()) } }),
    myVisits: (_, args, { runtime, caller }) => newestFirst(runtime, args, { shopperId: caller.id }),
    visit: (_, { id }, { runtime }) => runtime.db.visit.findUnique({ where: { id } }),
    visits(_, { filter, ...args }, { runtime }) {
      const { storeId, live, from, until } = filter ?? {};
      return newestFirst(runtime, args, {
        storeId: storeId ?? undefined,
        startedAt: { gte: from ?? undefined, lt: until ?? undefined },
        ...(live === true && whereOpen(runtime.clock())),
        ...(live === false && { endedAt: { not: null } }),
      });
    },
  },
  Mutation: {
    visitStart: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ visit: await startVisit(runtime, caller, input) })),
    visitEnd: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ visit: await endVisit(runtime, caller, input.visitId) })),
    visitPositionReport: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ visit: await reportPosition(runtime, caller, input) })),
  },
  Visit: {
    store: (visit, _, { runtime }) => loadStoreOf(runtime, visit),
    shopper: ({ shopperId }, _, { runtime, caller }) =>
      runtime.tickets.issue(caller, { shopperId, purpose: "ADMINISTRATION" }),
    async scannedProducts({ id, storeId }, _, { runtime }) {
      const intents = await loadIntentsOfVisit(runtime, id);
      return intents.slice(0, MAX_PAGE_SIZE).map(({ gtin }) => loadProductOf(runtime, { gtin, storeId }));
    },
    offers: async ({ id }, _, { runtime }) => (await loadOffersOfVisit(runtime, id)).slice(0, MAX_PAGE_SIZE),
  },
};
