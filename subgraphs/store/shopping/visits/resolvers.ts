import type { Prisma, Visit } from "../../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import type { Runtime } from "../../runtime.ts";
import { endVisit, reportPosition } from "./end.ts";
import { whereOpen } from "./open-visit.ts";
import { contextOf } from "./shopper-context.ts";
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
  },
};
