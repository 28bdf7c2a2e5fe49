import type { Resolvers } from "../../../../generated/schema/store.ts";
import { readCode } from "../../../../platform/crypto/codes.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done } from "../../../../platform/errors/refusal.ts";
import { standInFor } from "../../catalogue/products/articles.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { requireShopperBehind } from "../till/shopper-code.ts";
import { spendCredit } from "../till/spend-credit.ts";
import { balancesOf } from "./credit.ts";
import { redemptionsIn, statementFor, totalsOf } from "./statement.ts";
import { allLines, csvOf, netOf, pageOfLines } from "./statement-lines.ts";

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
  Statement: {
    lines: (statement, _, { runtime }) => allLines(runtime.db, statement),
    pagedLines: (statement, args, { runtime }) => pageOfLines(runtime.db, statement, args),
    redemptions: (statement, _, { runtime }) => redemptionsIn(runtime.db, statement),
    totals: (statement, _, { runtime }) => totalsOf(runtime.db, statement),
    csv: (statement, _, { runtime }) => csvOf(runtime.db, statement),
  },
  StatementLine: {
    store: (line, _, { runtime }) => loadStoreOf(runtime, line),
    product: ({ gtin, sku, productName: name, storeId }, _, { runtime }) =>
      gtin ? loadProductOf(runtime, { gtin, storeId }) : standInFor({ sku, name }),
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
