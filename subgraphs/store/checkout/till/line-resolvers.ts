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
import { standInFor } from "../../catalogue/products/articles.ts";
import { loadProductOf } from "../../catalogue/products/loaders.ts";
import { receiptTextOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { Runtime } from "../../runtime.ts";
import { loadOffer } from "../../shopping/offers/loaders.ts";
import { amountOf, idOf, quantityOf, returnedOf } from "./line.ts";
import { storedReturn } from "./refund.ts";
import type { Sale } from "./sale.ts";
import type { Summary } from "./summary.ts";

type Funded = Share | Summary["shares"][number];

/** One offer's shares of one line. */
export interface LineOffer {
  shares: Funded[];
  currency: string;
}

/** A line, or the part of it that came back. */
export interface ShownLine {
  line: (Sale | Summary)["lines"][number];
  position: number;
  quantity: number;
  minor: number;
  discountMinor: number;
  shares: Funded[];
  storeId: string;
  currency: string;
}

const minorOfAll = (shares: readonly Funded[]): number => sum(shares.map(({ minor }) => Number(minor)));

function byPosition(shares: readonly Funded[]): Map<number | undefined, Funded[]> {
  return new Map(groupBy(shares, ({ position }) => position).map((own) => [own[0]?.position, own]));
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

/** Those that came back, and then the kept ones that lost a saving. */
export function linesOfRefund({ returned }: Refund, { lines: sold, storeId, currency }: Sale): ShownLine[] {
  const { lines, shares } = storedReturn.parse(returned ?? { lines: [], shares: [] });
  const sharesAt = byPosition(shares);
  const parts = new Map(lines.map((part) => [part.position, part]));
  return [...new Set([...lines, ...shares].map(({ position }) => position))].flatMap((position) => {
    const { quantity = 0, amount: minor = 0 } = parts.get(position) ?? {};
    const own = sharesAt.get(position) ?? [];
    const discountMinor = minorOfAll(own.filter(({ rebate }) => !rebate));
    const line = sold[position];
    return line ? [{ line, position, quantity, minor, discountMinor, shares: own, storeId, currency }] : [];
  });
}

function productOf(
  { line: { gtin, sku, name, label }, storeId }: ShownLine,
  runtime: Runtime,
): Promise<ProductModel> | ProductModel {
  return gtin ? loadProductOf(runtime, { gtin, storeId }) : standInFor({ sku, name: name ?? label ?? sku });
}

const offersOn =
  (rebates: boolean) =>
  ({ shares, currency }: ShownLine): LineOffer[] =>
    groupBy(
      shares.filter(({ rebate }) => rebate === rebates),
      ({ offerId }) => offerId,
    ).map((own) => ({ shares: own, currency }));

const common = {
  lineId: ({ line, position }: ShownLine) => idOf(line, position),
  name: async (shown: ShownLine, _: unknown, { runtime }: { runtime: Runtime }) =>
    (await productOf(shown, runtime)).name,
  decimalQuantity: ({ quantity }: ShownLine) => writeQuantity(quantity),
  unit: ({ line }: ShownLine) => line.unit.toUpperCase() as Unit,
  amount: ({ minor, currency }: ShownLine): Money => ({ minor, currency }),
  discount: ({ discountMinor: minor, currency }: ShownLine): Money => ({ minor, currency }),
  total: ({ minor, discountMinor, currency }: ShownLine): Money => ({ minor: minor - discountMinor, currency }),
  discounts: offersOn(false),
  rebates: offersOn(true),
};

const fundedBy =
  (isFunder: (funderId: string) => boolean) =>
  ({ shares, currency }: LineOffer): Money => ({
    minor: minorOfAll(shares.filter(({ funderId }) => isFunder(funderId))),
    currency,
  });

export const lineResolvers: Resolvers = {
  ReceiptLine: {
    ...common,
    product: (shown, _, { runtime }) => productOf(shown, runtime),
    known: ({ line }) => line.known,
    sku: ({ line }) => line.sku,
    barcode: ({ line }) => line.label ?? line.gtin ?? NO_GTIN,
    quantity: ({ line }) => line.quantity,
    returned: ({ line }) => ("returned" in line ? line.returned : 0),
    decimalReturned: ({ line }) => writeQuantity(returnedOf(line).quantity),
    unitPrice: ({ line, currency }) => ({ minor: Number(line.unitMinor), currency }),
  },
  RefundLine: common,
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
