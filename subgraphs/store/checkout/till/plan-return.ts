// What a return takes back of a sale. This only decides: take-back.ts writes it.

import { allocate, sum } from "../../../../domain/money/shares.ts";
import { priceReturn } from "../../../../domain/pricing/returns.ts";
import { groupBy } from "../../../../domain/pricing/units.ts";
import type { ReceiptLine, Share } from "../../../../generated/prisma/store/client.ts";
import { amountOf, isKept, quantityOf, returnedOf } from "./line.ts";
import { lossesOf, storedRepricing } from "./reprice.ts";
import { remainderOf, type Sale } from "./sale.ts";

/** How much of each line comes back. */
export type Returned = ReadonlyMap<ReceiptLine, number>;

export interface ReturnPlan {
  /** `amount` is what that much cost without offers. */
  lines: { line: ReceiptLine; quantity: number; amount: number }[];
  /** How much of each share is taken back. */
  shares: Map<Share, number>;
}

export const keptOf = (line: ReceiptLine): number => quantityOf(line) - returnedOf(line).quantity;

export const everythingIn = ({ lines }: Sale): Returned =>
  new Map(lines.filter(isKept).map((line) => [line, keptOf(line)]));

/** What the shopper gets for it, as money or as credit. */
export function refundOf({ lines, shares }: ReturnPlan): number {
  return sum(lines.map(({ amount }) => amount)) - sum([...shares].map(([{ rebate }, minor]) => (rebate ? 0 : minor)));
}

/** Each part is worth what was paid for it. */
export function planReturn(sale: Sale, returned: Returned): ReturnPlan {
  const ofLines = new Map(groupBy(sale.shares, ({ position }) => position).map((own) => [own[0]?.position, own]));
  const shares = new Map<Share, number>();
  const lines = [...returned].map(([line, quantity]) => {
    const own = ofLines.get(line.position) ?? [];
    const discounts = own.filter(({ rebate }) => !rebate);
    const rebates = own.filter(({ rebate }) => rebate);
    const kept = {
      quantity: keptOf(line),
      minor: amountOf(line) - returnedOf(line).amount,
      discounts: discounts.map(remainderOf),
      rebates: rebates.map(remainderOf),
    };
    const back = priceReturn(kept, quantity);
    const amounts = [...back.discounts, ...back.rebates];
    for (const [at, share] of [...discounts, ...rebates].entries()) shares.set(share, amounts[at] ?? 0);
    return { line, quantity, amount: back.minor };
  });
  return { lines, shares };
}

/**
 * Takes the saving of broken offers off the refund too, where the sale says so. A return never makes the shopper pay, and a
 * line that no offer covers, such as a deposit, is refunded in full.
 */
export function withRepricing(sale: Sale, plan: ReturnPlan): ReturnPlan {
  if (sale.repricing === null) return plan;
  const returned = new Map(plan.lines.map((part) => [part.line, part]));
  const kept = sale.lines.map((line) => ({
    sold: quantityOf(line),
    quantity: keptOf(line) - (returned.get(line)?.quantity ?? 0),
    minor: amountOf(line) - returnedOf(line).amount - (returned.get(line)?.amount ?? 0),
  }));
  const shares = new Map(plan.shares);
  const sharesOf = (offerId: string): Share[] => sale.shares.filter((share) => share.offerId === offerId);
  const leftOf = (share: Share): number => remainderOf(share) - (shares.get(share) ?? 0);

  const repricing = storedRepricing.parse(sale.repricing);
  const covered = new Set(repricing.offers.flatMap(({ discount }) => discount.lines));
  const paying = plan.lines.filter(({ line }) => covered.has(line.position));
  const losses = lossesOf(repricing, kept, (offerId) => sum(sharesOf(offerId).map(leftOf)));
  for (const { offerId, minor } of losses) {
    const own = sharesOf(offerId);
    const lost = own[0]?.rebate ? minor : Math.min(minor, Math.max(refundOf({ lines: paying, shares }), 0));
    const parts = allocate(lost, own.map(leftOf));
    for (const [at, share] of own.entries()) shares.set(share, (shares.get(share) ?? 0) + (parts[at] ?? 0));
  }
  return { ...plan, shares };
}
