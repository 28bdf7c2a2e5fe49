// Works out what a return takes back from a sale. Nothing here writes: take-back.ts carries out the plan.

import { allocate, sum } from "../../../../domain/money/shares.ts";
import { priceReturn } from "../../../../domain/pricing/returns.ts";
import { groupBy } from "../../../../domain/pricing/units.ts";
import type { ReceiptLine, Share } from "../../../../generated/prisma/store/client.ts";
import { amountOf, isKept, quantityOf, returnedOf } from "./line.ts";
import { lossesOf, storedRepricing } from "./reprice.ts";
import { remainderOf, type Sale } from "./sale.ts";

/** How much of each line is returned, in millionths of its unit. */
export type Returned = ReadonlyMap<ReceiptLine, number>;

export interface ReturnPlan {
  /** `amount` is what the returned quantity cost without offers. */
  lines: { line: ReceiptLine; quantity: number; amount: number }[];
  /** How much of each share is taken back. */
  shares: Map<Share, number>;
}

export const keptQuantityOf = (line: ReceiptLine): number => quantityOf(line) - returnedOf(line).quantity;

export const everythingIn = ({ lines }: Sale): Returned =>
  new Map(lines.filter(isKept).map((line) => [line, keptQuantityOf(line)]));

/** What the shopper gets back, as money or as credit, in minor units. */
export function refundOf({ lines, shares }: ReturnPlan): number {
  return sum(lines.map(({ amount }) => amount)) - sum([...shares].map(([{ rebate }, minor]) => (rebate ? 0 : minor)));
}

/** Refunds each returned part at the price that was paid for it. */
export function planReturn(sale: Sale, returned: Returned): ReturnPlan {
  const sharesByPosition = new Map(
    groupBy(sale.shares, ({ position }) => position).map((relatedShares) => [
      relatedShares[0]?.position,
      relatedShares,
    ]),
  );
  const shares = new Map<Share, number>();
  const lines = [...returned].map(([line, quantity]) => {
    const relatedShares = sharesByPosition.get(line.position) ?? [];
    const discounts = relatedShares.filter(({ rebate }) => !rebate);
    const rebates = relatedShares.filter(({ rebate }) => rebate);
    const kept = {
      quantity: keptQuantityOf(line),
      minor: amountOf(line) - returnedOf(line).amount,
      discounts: discounts.map(remainderOf),
      rebates: rebates.map(remainderOf),
    };
    const refund = priceReturn(kept, quantity);
    const amounts = [...refund.discounts, ...refund.rebates];
    for (const [at, share] of [...discounts, ...rebates].entries()) shares.set(share, amounts[at] ?? 0);
    return { line, quantity, amount: refund.minor };
  });
  return { lines, shares };
}

/**
 * If the return breaks an offer's condition, also deducts that offer's remaining discount from the refund. This applies
 * only to a sale that stored `repricing`. A return never makes the shopper pay, and a line that no offer covers, such
 * as a deposit, is refunded in full.
 */
export function withRepricing(sale: Sale, plan: ReturnPlan): ReturnPlan {
  if (sale.repricing === null) return plan;
  const returned = new Map(plan.lines.map((part) => [part.line, part]));
  const kept = sale.lines.map((line) => ({
    sold: quantityOf(line),
    quantity: keptQuantityOf(line) - (returned.get(line)?.quantity ?? 0),
    minor: amountOf(line) - returnedOf(line).amount - (returned.get(line)?.amount ?? 0),
  }));
  const shares = new Map(plan.shares);
  const sharesOfOffer = (offerId: string): Share[] => sale.shares.filter((share) => share.offerId === offerId);
  const remainderAfterReturn = (share: Share): number => remainderOf(share) - (shares.get(share) ?? 0);

  const repricing = storedRepricing.parse(sale.repricing);
  const covered = new Set(repricing.offers.flatMap(({ discount }) => discount.lines));
  const coveredReturns = plan.lines.filter(({ line }) => covered.has(line.position));
  const losses = lossesOf(repricing, kept, (offerId) => sum(sharesOfOffer(offerId).map(remainderAfterReturn)));
  for (const { offerId, minor } of losses) {
    const relatedShares = sharesOfOffer(offerId);
    const lost = relatedShares[0]?.rebate
      ? minor
      : Math.min(minor, Math.max(refundOf({ lines: coveredReturns, shares }), 0));
    const parts = allocate(lost, relatedShares.map(remainderAfterReturn));
    for (const [at, share] of relatedShares.entries()) shares.set(share, (shares.get(share) ?? 0) + (parts[at] ?? 0));
  }
  return { ...plan, shares };
}
