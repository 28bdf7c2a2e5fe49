import type { Money } from "../../../../domain/money/money.ts";
import { sum } from "../../../../domain/money/shares.ts";
import type { Refund } from "../../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import type { Context } from "../../context.ts";
import { cancelHold, holdBasket } from "./hold.ts";
import { reportSale } from "./late-sale.ts";
import { amountOf, totalOfAll } from "./line.ts";
import { linesOf, linesOfRefund } from "./line-resolvers.ts";
import { loadSale } from "./loaders.ts";
import { listSales, listSalesOfShopper, purchasesVisibleTo } from "./receipts.ts";
import { returnGoods } from "./refund.ts";
import { creditOf, rebateOf, refundedOf, type Sale } from "./sale.ts";
import { settleBasket } from "./settle.ts";
import { currentShopperCode } from "./shopper-code.ts";
import { balancesByShopperCode, spendCredit } from "./spend-credit.ts";
import { quoteForTill, type Summary, storedSummary } from "./summary.ts";
import { voidSale } from "./void.ts";

type Priced = Sale | Summary;

const asMoney =
  <Source extends { currency: string }>(minorOf: (source: Source) => number) =>
  (source: Source): Money => ({ minor: minorOf(source), currency: source.currency });

const paidWithCredit = (priced: Priced): number => ("credits" in priced ? creditOf(priced).paid : priced.credit);

/** The fields that `Quote` and `Receipt` share. */
const totals = {
  lines: linesOf,
  subtotal: asMoney<Priced>(({ lines }) => sum(lines.map(amountOf))),
  discount: asMoney<Priced>(({ lines }) => sum(lines.map(({ discount }) => Number(discount)))),
  total: asMoney<Priced>(({ lines }) => totalOfAll(lines)),
  credit: asMoney(paidWithCredit),
  due: asMoney<Priced>((priced) => totalOfAll(priced.lines) - paidWithCredit(priced)),
};

const saleOf = ({ receiptId }: Refund, _: unknown, { runtime }: Context): Promise<Sale> =>
  required(loadSale(runtime, receiptId));

const refunded =
  (minorOf: (refund: Refund) => bigint) =>
  async (refund: Refund, _: unknown, { runtime }: Context): Promise<Money> => ({
    minor: Number(minorOf(refund)),
    currency: (await loadStoreOf(runtime, refund)).currency,
  });

export const tillResolvers: Resolvers = {
  Query: {
    myPurchases: (_, args, { runtime, caller }) => listSalesOfShopper(runtime, caller.id, args),
    myShopperCode: (_, __, { runtime, caller }) => currentShopperCode(runtime, caller.id),
    basketQuote: (_, { input }, { runtime, caller }) => quoteForTill(runtime, caller, input),
    receipt: (_, { id }, { runtime }) => loadSale(runtime, id.trim().toLowerCase()),
    receipts: (_, args, { runtime, caller }) => listSales(runtime, caller, args),
    shopperPurchases: (_, { shopperId, organizationId }, { runtime }) =>
      purchasesVisibleTo(runtime, organizationId, shopperId),
    shopperCredit: (_, { shopperCode }, { runtime }) => balancesByShopperCode(runtime, shopperCode),
  },
  Mutation: {
    basketHold: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ hold: await holdBasket(runtime, caller, input) })),
    holdRelease: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => cancelHold(runtime, caller.id, input.holdId)),
    basketSettle: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await settleBasket(runtime, caller, input) })),
    saleReport: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await reportSale(runtime, caller, input) })),
    saleVoid: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await voidSale(runtime, caller, input.receiptId) })),
    saleRefund: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ refund: await returnGoods(runtime, caller, input, "saleRefund") })),
    saleExchange: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ refund: await returnGoods(runtime, caller, input, "saleExchange") })),
    creditSpend: (_, { input }, { runtime, caller }) => emptyPayload(() => spendCredit(runtime, caller, input)),
    purchaseSeed: (_, { input, ...past }, { runtime, caller }) =>
      payload(async () => ({ receipt: await settleBasket(runtime, caller, input, past) })),
  },
  Quote: {
    ...totals,
    rebate: asMoney<Summary>(({ offers }) => sum(offers.map(({ rebate, minor }) => (rebate ? minor : 0)))),
    offers: ({ offers, currency }) => offers.map((offer) => ({ ...offer, value: { minor: offer.minor, currency } })),
    creditAvailable: ({ creditAvailable: minor, currency }) => (typeof minor === "number" ? { minor, currency } : null),
  },
  Hold: {
    quote: ({ summary }) => storedSummary.parse(summary),
  },
  Receipt: {
    ...totals,
    store: (sale, _, { runtime }) => loadStoreOf(runtime, sale),
    shopperKnown: ({ shopperId }) => shopperId !== null,
    rebate: asMoney(rebateOf),
    refunded: asMoney(refundedOf),
  },
  Refund: {
    amount: refunded(({ minor }) => minor),
    credit: refunded(({ credit }) => credit),
    lines: async (refund, args, context) => linesOfRefund(refund, await saleOf(refund, args, context)),
    receipt: saleOf,
  },
};
