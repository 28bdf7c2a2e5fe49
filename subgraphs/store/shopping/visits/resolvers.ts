import type { Resolvers } from "../../../../generated/schema/store.ts";
import { payload } from "../../../../platform/errors/refusal.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { endVisit, reportPosition } from "./end.ts";
import { findCurrentVisit, findVisit, listOwnVisits, listVisits } from "./find.ts";
import { shopperContextOf } from "./shopper-context.ts";
import { startVisit } from "./start.ts";

export const visitResolvers: Resolvers = {
  Query: {
    shopperContext: (_, { shopperId }, { runtime }) => shopperContextOf(runtime, shopperId),
    currentVisit: (_, __, { runtime, caller }) => findCurrentVisit(runtime, caller),
    myVisits: (_, args, { runtime, caller }) => listOwnVisits(runtime, caller, args),
    visit: (_, { id }, { runtime }) => findVisit(runtime, id),
    visits: (_, args, { runtime }) => listVisits(runtime, args),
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
