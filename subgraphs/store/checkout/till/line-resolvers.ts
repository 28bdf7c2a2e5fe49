// The lines of quotes, receipts and refunds, each with its offers and who funds them.

import { NO_GTIN } from "../../../../domain/barcodes/gtin.ts";
import type { Money } from "../../../../domain/money/money.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { writeQuantity } from "../../../../domain/pricing/quantity.ts";
import { groupBy } from "../../../../domain/pricing/units.ts";
import type { Refund, Share } from "../../../../generated/prisma/store/client.ts";
import type { Resolvers, Unit } from "../../../../generated/schema/store.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import type { ProductModel } from "../../catalogue/models.ts";
import { placeholderProduct } from "../../catalogue/products/articles.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import { receiptTextOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { Runtime } from "../../runtime.ts";
import { loadOffer } from "../../shopping/offers/loaders.ts";
import { amountOf, lineIdOf, quantityOf, returnedOf } from "./line.ts";
import { storedReturn } from "./refund.ts";
import type { Sale } from "./sale.ts";
import type { Summary } from "./summary.ts";

type FundedShare = Share | Summary["shares"][number];

/** One offer's shares of one line. */
export interface LineOffer {
  shares: FundedShare[];
  currency: string;
}

/** A line of a quote or a receipt, or the returned part of a line. */
export interface ShownLine {
  line: (Sale | Summary)["lines"][number];
  position: number;
  quantity: number;
  minor: number;
  discountMinor: number;
  shares: FundedShare[];
  storeId: string;
  currency: string;
}

const minorOfAll = (shares: readonly FundedShare[]): number => sum(shares.map(({ minor }) => Number(minor)));

function byPosition(shares: readonly FundedShare[]): Map<number | undefined, FundedShare[]> {
  return new Map(
    groupBy(shares, ({ position }) => position).map((lineShares) => [lineShares[0]?.position, lineShares]),
  );
}

export function linesOf({ lines, shares, storeId, currency }: Sale | Summary): ShownLine[] {
  const sharesAt = byPosition(shares);
  return lines.map((line, position) => ({
    line,
    position,
    quantity: quantityOf(line),
    minor: amountOf(line),
    discountMinor: Number(line.discount),
    shares: sharesAt.get(position) ?? [],
    storeId,
    currency,
  }));
}

/** First the returned lines, and then the kept lines that lost a discount through the return. */
export function linesOfRefund({ returned }: Refund, { lines: sold, storeId, currency }: Sale): ShownLine[] {
  const { lines, shares } = storedReturn.parse(returned ?? { lines: [], shares: [] });
  const sharesAt = byPosition(shares);
  const parts = new Map(lines.map((part) => [part.position, part]));
  return [...new Set([...lines, ...shares].map(({ position }) => position))].flatMap((position) => {
    const { quantity = 0, amount: minor = 0 } = parts.get(position) ?? {};
    const lineShares = sharesAt.get(position) ?? [];
    const discountMinor = minorOfAll(lineShares.filter(({ rebate }) => !rebate));
    const line = sold[position];
    return line ? [{ line, position, quantity, minor, discountMinor, shares: lineShares, storeId, currency }] : [];
  });
}

function productOf(
  { line: { gtin, sku, name, label }, storeId }: ShownLine,
  runtime: Runtime,
): Promise<ProductModel> | ProductModel {
  return gtin ? loadProductOf(runtime, { gtin, storeId }) : placeholderProduct({ sku, name: name ?? label ?? sku });
}

const offersOn =
  (kind: "discounts" | "rebates") =>
  ({ shares, currency }: ShownLine): LineOffer[] =>
    groupBy(
      shares.filter(({ rebate }) => rebate === (kind === "rebates")),
      ({ offerId }) => offerId,
    ).map((lineShares) => ({ shares: lineShares, currency }));

/** The fields that `ReceiptLine` and `RefundLine` share. */
const lineFields = {
  lineId: ({ line, position }: ShownLine) => lineIdOf(line, position),
  name: async (shown: ShownLine, _: unknown, { runtime }: { runtime: Runtime }) =>
    (await productOf(shown, runtime)).name,
  decimalQuantity: ({ quantity }: ShownLine) => writeQuantity(quantity),
  unit: ({ line }: ShownLine) => line.unit.toUpperCase() as Unit,
  amount: ({ minor, currency }: ShownLine): Money => ({ minor, currency }),
  discount: ({ discountMinor: minor, currency }: ShownLine): Money => ({ minor, currency }),
  total: ({ minor, discountMinor, currency }: ShownLine): Money => ({ minor: minor - discountMinor, currency }),
  discounts: offersOn("discounts"),
  rebates: offersOn("rebates"),
};

const fundedBy =
  (isFunder: (funderId: string) => boolean) =>
  ({ shares, currency }: LineOffer): Money => ({
    minor: minorOfAll(shares.filter(({ funderId }) => isFunder(funderId))),
    currency,
  });

export const lineResolvers: Resolvers = {
  ReceiptLine: {
    ...lineFields,
    product: (shown, _, { runtime }) => productOf(shown, runtime),
    known: ({ line }) => line.known,
    sku: ({ line }) => line.sku,
    barcode: ({ line }) => line.label ?? line.gtin ?? NO_GTIN,
    quantity: ({ line }) => line.quantity,
    returned: ({ line }) => ("returned" in line ? line.returned : 0),
    decimalReturned: ({ line }) => writeQuantity(returnedOf(line).quantity),
    unitPrice: ({ line, currency }) => ({ minor: Number(line.unitMinor), currency }),
  },
  RefundLine: lineFields,
  LineOffer: {
    offerId: ({ shares: [first] }) => first?.offerId ?? null,
    text: async ({ shares: [first] }, _, { runtime }) =>
      first?.offerId ? receiptTextOf(await required(loadOffer(runtime, first.offerId))) : "Discount",
    amount: fundedBy(() => true),
    storeFunded: fundedBy((funderId) => funderId === RETAILER),
    partnerFunded: fundedBy((funderId) => funderId !== RETAILER),
    partner({ shares }) {
      const id = shares.find(({ funderId }) => funderId !== RETAILER)?.funderId;
      return id ? { id } : null;
    },
  },
};
