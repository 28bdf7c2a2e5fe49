import type { ReceiptLine } from "../../../generated/prisma/store/client.ts";
import type { Resolvers } from "../../../generated/schema/store.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import type { Money } from "../../../platform/money/money.ts";
import { sum } from "../../../platform/money/shares.ts";
import { paginate } from "../../../platform/subgraph/pagination.ts";
import { type Sale, settleBasket, WITH_LINES } from "./settle.ts";

const subtotalOf = (line: ReceiptLine): number => Number(line.unitMinor) * line.quantity;
const discountOf = (line: ReceiptLine): number => Number(line.discount);
const totalOf = (line: ReceiptLine): number => subtotalOf(line) - discountOf(line);

function addUp({ lines, currency }: Sale, amountOf: (line: ReceiptLine) => number): Money {
  return { minor: sum(lines.map(amountOf)), currency };
}

export const tillResolvers: Resolvers = {
  Query: {
    myPurchases: (_, args, { runtime, caller }) =>
      paginate(args, "id", (page) =>
        runtime.db.receipt.findMany({
          ...page,
          where: { shopperId: caller.id },
          orderBy: [{ at: "desc" }, { id: "desc" }],
          include: WITH_LINES,
        }),
      ),
  },
  Mutation: {
    basketSettle: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await settleBasket(runtime, caller, input) })),
    purchaseSeed: (_, { input, ...past }, { runtime, caller }) =>
      payload(async () => ({ receipt: await settleBasket(runtime, caller, input, past) })),
  },
  Receipt: {
    store: (sale, _, { load }) => load.storeOf(sale),
    lines: ({ lines, storeId, currency }) => lines.map((line) => ({ ...line, storeId, currency })),
    subtotal: (sale) => addUp(sale, subtotalOf),
    discount: (sale) => addUp(sale, discountOf),
    total: (sale) => addUp(sale, totalOf),
  },
  ReceiptLine: {
    product: (line, _, { load }) => load.productOf(line),
    unitPrice: ({ unitMinor, currency }) => ({ minor: Number(unitMinor), currency }),
    discount: (line) => ({ minor: discountOf(line), currency: line.currency }),
    total: (line) => ({ minor: totalOf(line), currency: line.currency }),
  },
};
