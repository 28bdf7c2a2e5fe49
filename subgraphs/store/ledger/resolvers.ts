import type { Resolvers } from "../../../generated/schema/store.ts";
import { readCode } from "../../../platform/crypto/codes.ts";
import { done } from "../../../platform/errors/refusal.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { requireShopperBehind } from "../till/shopper-code.ts";
import { balancesOf, spendCredit } from "./credit.ts";
import { csvOf, netOf, statementFor, totalsOf } from "./statement.ts";

export const ledgerResolvers: Resolvers = {
  Query: {
    statement: (_, args, { runtime, caller }) => statementFor(runtime, caller, args),
    postings: (_, { receiptId, ...args }, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.posting.findMany({ ...page, where: { receiptId: receiptId ?? undefined }, orderBy: { id: "desc" } }),
      ),
    myCredit: (_, __, { runtime, caller }) => balancesOf(runtime.db, caller.id),
    shopperCredit: async (_, { shopperCode }, { runtime: { db, clock } }) =>
      balancesOf(db, await requireShopperBehind(db, readCode(shopperCode), clock())),
  },
  Mutation: {
    creditSpend: (_, { input }, { runtime, caller }) => done(() => spendCredit(runtime, caller, input)),
  },
  Statement: { totals: totalsOf, csv: csvOf },
  StatementLine: {
    store: (line, _, { load }) => load.storeOf(line),
    product: (line, _, { load }) => load.productOf(line),
    discounts: ({ discountsMinor: minor, currency }) => ({ minor, currency }),
    returns: ({ returnsMinor: minor, currency }) => ({ minor, currency }),
    rebates: ({ rebatesMinor: minor, currency }) => ({ minor, currency }),
    net: (line) => ({ minor: netOf(line), currency: line.currency }),
  },
  Posting: {
    organization: ({ organizationId }) => (organizationId ? { id: organizationId } : null),
    amount: ({ minor, currency }) => ({ minor: Number(minor), currency }),
  },
};
