import { sum } from "../../../../domain/money/shares.ts";
import { ONE } from "../../../../domain/pricing/quantity.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import { moveStock } from "../../catalogue/stock/stock.ts";
import { hold } from "../../promotions/budgets/allowances.ts";
import type { Transaction } from "../../runtime.ts";
import { book } from "../ledger/book.ts";
import { moveCredit } from "../ledger/credit.ts";
import { isKept } from "./line.ts";
import { keptOf, type ReturnPlan, refundOf } from "./plan-return.ts";
import { remainderOf, type Sale, saleById } from "./sale.ts";

/**
 * Undoes part of a locked sale: in its lines and shares, their budgets, the ledger, the shopper's credit, the stock and the
 * bank. `credit` of the refund goes back as credit.
 */
export async function takeBack(
  tx: Transaction,
  sale: Sale,
  plan: ReturnPlan,
  { storeId, credit }: { storeId: string; credit: number },
  now: Date,
): Promise<void> {
  const receiptId = sale.id;
  const lines = plan.lines.map(({ line, quantity, amount }) => ({
    position: line.position,
    gtin: line.gtin,
    // A measured line is one pack, which is back once all of it is.
    quantity: line.measure === null ? quantity / ONE : Number(quantity === keptOf(line)),
    measure: line.measure === null ? 0 : quantity,
    amount: line.amount === null ? 0 : amount,
  }));
  const shares = [...plan.shares].map(([share, minor]) => ({ ...share, minor: -minor }));
  await tx.$executeRaw`
    WITH lines AS (
      UPDATE "ReceiptLine" AS line SET returned = returned + back.quantity, "measureReturned" = "measureReturned" + back.measure, "amountReturned" = "amountReturned" + back.amount
      FROM jsonb_to_recordset(${JSON.stringify(lines)}::jsonb) AS back(position int, quantity int, measure bigint, amount bigint)
      WHERE "receiptId" = ${receiptId} AND line.position = back.position
    )
    UPDATE "Share" AS share SET returned = returned - back.minor
    FROM jsonb_to_recordset(${JSON.stringify(shares.map(({ index, minor }) => ({ index, minor })))}::jsonb) AS back(index int, minor bigint)
    WHERE "receiptId" = ${receiptId} AND share.index = back.index`;

  await giveBackBudgets(tx, receiptId);
  await book(
    tx,
    "RETURN",
    sale,
    shares.filter(({ rebate }) => !rebate),
    now,
  );
  const [spent] = sale.credits;
  if (spent && credit > 0) await moveCredit(tx, { ...sale, receiptId, shopperId: spent.shopperId, minor: credit }, now);
  await moveStock(tx, storeId, lines, 1);
  const minor = refundOf(plan) - credit;
  if (sale.paidByPhone && minor > 0) await tx.repayment.create({ data: { paymentId: receiptId, minor, dueAt: now } });
}

/** Each offer keeps what its shares still come to, and its place in the count for as long as it gives anything on what is kept. */
async function giveBackBudgets(tx: Transaction, receiptId: string): Promise<void> {
  const offers = await lockOffersOf(tx, receiptId);
  if (offers.length === 0) return;
  const { shares, lines } = await saleById(tx, receiptId);
  const kept = new Set(lines.filter(isKept).map(({ position }) => position));
  await hold(
    tx,
    offers.map((offer) => {
      const own = shares.filter(({ offerId }) => offerId === offer.id);
      const minor = sum(own.filter(({ overBudget }) => !overBudget).map(remainderOf));
      return { offer, minor, count: own.some((share) => kept.has(share.position) && remainderOf(share) > 0) ? 1 : 0 };
    }),
  );
}

export function lockOffersOf(tx: Transaction, receiptId: string): Promise<Offer[]> {
  return tx.$queryRaw<Offer[]>`
    SELECT * FROM "Offer" WHERE id IN (SELECT "offerId" FROM "Redemption" WHERE "receiptId" = ${receiptId}) ORDER BY id FOR NO KEY UPDATE`;
}
