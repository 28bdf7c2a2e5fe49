import type { Resolvers } from "../../../generated/schema/store.ts";
import { holds } from "../../../platform/access/caller.ts";
import { done, payload } from "../../../platform/errors/refusal.ts";
import type { Money } from "../../../platform/money/money.ts";
import { sum } from "../../../platform/money/shares.ts";
import { certain } from "../../../platform/subgraph/loaders.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { purchasesOf } from "../history/purchases.ts";
import { ownStore, parseBasket } from "./basket.ts";
import { holdBasket, releaseHold } from "./hold.ts";
import { reportSale } from "./late-sale.ts";
import { quoteBasket } from "./quote.ts";
import { refundSale, remainderOf } from "./refund.ts";
import { WHOLE_SALE } from "./sale.ts";
import { settleBasket } from "./settle.ts";
import { currentShopperCode } from "./shopper-code.ts";
import { type PricedLine, storedSummary, summaryOf } from "./summary.ts";
import { voidSale } from "./void.ts";

interface Priced {
  lines: PricedLine[];
  storeId: string;
  currency: string;
}

const subtotalOf = (line: PricedLine): number => Number(line.unitMinor) * line.quantity;
const discountOf = (line: PricedLine): number => Number(line.discount);
const totalOf = (line: PricedLine): number => subtotalOf(line) - discountOf(line);
const addUp =
  (amountOf: (line: PricedLine) => number) =>
  ({ lines, currency }: Priced): Money => ({ minor: sum(lines.map(amountOf)), currency });

/** The same for a quote and for a receipt. */
const totals = {
  lines: ({ lines, storeId, currency }: Priced) => lines.map((line) => ({ ...line, storeId, currency })),
  subtotal: addUp(subtotalOf),
  discount: addUp(discountOf),
  total: addUp(totalOf),
};

const NEWEST_FIRST = { orderBy: [{ at: "desc" as const }, { id: "desc" as const }], include: WHOLE_SALE };

export const tillResolvers: Resolvers = {
  Query: {
    myPurchases: (_, args, { runtime, caller }) =>
      paginate(args, "id", (page) =>
        runtime.db.receipt.findMany({ ...page, ...NEWEST_FIRST, where: { shopperId: caller.id, voidedAt: null } }),
      ),
    myShopperCode: (_, __, { runtime, caller }) => currentShopperCode(runtime, caller.id),
    async basketQuote(_, { input }, { runtime: { db, clock }, caller }) {
      const counter = { store: await ownStore(db, caller, input.storeId), tillId: caller.id, at: clock() };
      return summaryOf(await quoteBasket(db, counter, parseBasket(input)));
    },
    receipt: (_, { id }, { load }) => load.sales.load(id.trim().toLowerCase()),
    receipts(_, { flagged, ...args }, { runtime, caller }) {
      const where = {
        tillId: holds(caller, "LEDGER_READ") ? undefined : caller.id,
        flags: flagged ? { isEmpty: false } : undefined,
      };
      return paginate(args, "id", (page) => runtime.db.receipt.findMany({ ...page, ...NEWEST_FIRST, where }));
    },
    shopperPurchases: (_, { shopperId, organizationId }, { runtime }) =>
      purchasesOf(runtime.db, shopperId, organizationId, runtime.clock()),
  },
  Mutation: {
    basketHold: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ hold: await holdBasket(runtime, caller, input) })),
    holdRelease: (_, { input }, { runtime: { db, clock }, caller }) =>
      done(() => db.$transaction((tx) => releaseHold(tx, caller.id, input.holdId, clock()))),
    basketSettle: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await settleBasket(runtime, caller, input) })),
    saleReport: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await reportSale(runtime, caller, input) })),
    saleVoid: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await voidSale(runtime, caller, input.receiptId) })),
    saleRefund: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ refund: await refundSale(runtime, caller, input) })),
    purchaseSeed: (_, { input, ...past }, { runtime, caller }) =>
      payload(async () => ({ receipt: await settleBasket(runtime, caller, input, past) })),
  },
  Quote: {
    ...totals,
    rebate: ({ offers, currency }) => ({
      minor: sum(offers.map(({ rebate, minor }) => (rebate ? minor : 0))),
      currency,
    }),
    offers: ({ offers, currency }) => offers.map((offer) => ({ ...offer, value: { minor: offer.minor, currency } })),
  },
  Hold: {
    quote: ({ summary }) => storedSummary.parse(summary),
  },
  Receipt: {
    ...totals,
    store: (sale, _, { load }) => load.storeOf(sale),
    rebate: ({ shares, currency }) => ({
      minor: sum(shares.filter(({ rebate }) => rebate).map(remainderOf)),
      currency,
    }),
    refunded({ lines, shares, currency }) {
      const takenBack = sum(shares.map(({ rebate, returned }) => (rebate ? 0 : Number(returned))));
      return { minor: sum(lines.map(({ unitMinor, returned }) => Number(unitMinor) * returned)) - takenBack, currency };
    },
  },
  ReceiptLine: {
    product: (line, _, { load }) => load.productOf(line),
    barcode: ({ label, gtin }) => label ?? gtin,
    returned: ({ returned }) => returned ?? 0,
    unitPrice: ({ unitMinor, currency }) => ({ minor: Number(unitMinor), currency }),
    discount: (line) => ({ minor: discountOf(line), currency: line.currency }),
    total: (line) => ({ minor: totalOf(line), currency: line.currency }),
  },
  Refund: {
    amount: async ({ minor, receiptId }, _, { load }) => ({
      minor: Number(minor),
      currency: (await certain(load.sales.load(receiptId))).currency,
    }),
    receipt: ({ receiptId }, _, { load }) => certain(load.sales.load(receiptId)),
  },
};
