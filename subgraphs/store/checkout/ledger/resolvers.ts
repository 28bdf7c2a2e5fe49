import type { Resolvers } from "../../../../generated/schema/store.ts";
import { placeholderProduct } from "../../catalogue/products/articles.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { creditBalancesOf } from "./credit.ts";
import { listPostings } from "./postings.ts";
import { countRedemptions, statementFor, statementTotals } from "./statement.ts";
import { allLines, netOf, pageOfLines, statementCsv } from "./statement-lines.ts";

export const ledgerResolvers: Resolvers = {
  Query: {
    statement: (_, args, { runtime, caller }) => statementFor(runtime, caller, args),
    postings: (_, args, { runtime }) => listPostings(runtime, args),
    myCredit: (_, __, { runtime, caller }) => creditBalancesOf(runtime, caller.id),
  },
  Statement: {
    lines: (statement, _, { runtime }) => allLines(runtime, statement),
    pagedLines: (statement, args, { runtime }) => pageOfLines(runtime, statement, args),
    redemptions: (statement, _, { runtime }) => countRedemptions(runtime, statement),
    totals: (statement, _, { runtime }) => statementTotals(runtime, statement),
    csv: (statement, _, { runtime }) => statementCsv(runtime, statement),
  },
  StatementLine: {
    store: (line, _, { runtime }) => loadStoreOf(runtime, line),
    product: ({ gtin, sku, productName: name, storeId }, _, { runtime }) =>
      gtin ? loadProductOf(runtime, { gtin, storeId }) : placeholderProduct({ sku, name }),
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
