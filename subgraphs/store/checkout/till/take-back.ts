import { sum } from "../../../../domain/money/shares.ts";
import { ONE } from "../../../../domain/pricing/quantity.ts";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import { moveStock } from "../../catalogue/stock/stock.ts";
import { setReservations } from "../../promotions/budgets/allowances.ts";
import type { Transaction } from "../../runtime.ts";
import { bookShares } from "../ledger/book.ts";
import { moveCredit } from "../ledger/credit.ts";
import { isKept } from "./line.ts";
import { keptQuantityOf, type ReturnPlan, refundOf } from "./plan-return.ts";
import { remainderOf, type Sale, saleById } from "./sale.ts";

/**
 * Carries out a return plan on a sale that the caller has locked. It updates the lines, shares, budgets, ledger, credit
 * and stock, and queues a bank refund if the sale was paid by phone. `credit` is the part of the refund that goes back
 * as credit.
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
    // A weighed or measured line is one pack. The pack counts as returned once all of it is returned.
    quantity: line.measure === null ? quantity / ONE : Number(quantity === keptQuantityOf(line)),
    measure: line.measure === null ? 0 : quantity,
    amount: line.amount === null ? 0 : amount,
  }));
  const shares = [...plan.shares].map(([share, minor]) => ({ ...share, minor: -minor }));
  const shareChanges = shares.map(({ index, minor }) => ({ index, minor }));
  await tx.$executeRaw`
    WITH lines AS (
      UPDATE "ReceiptLine" AS line
      SET returned = returned + back.quantity,
        "measureReturned" = "measureReturned" + back.measure,
        "amountReturned" = "amountReturned" + back.amount
      FROM jsonb_to_recordset(${JSON.stringify(lines)}::jsonb)
        AS back(position int, quantity int, measure bigint, amount bigint)
      WHERE "receiptId" = ${receiptId} AND line.position = back.position
    )
    -- The amounts of the shares are negative, so this raises the returned part.
    UPDATE "Share" AS share SET returned = returned - back.minor
    FROM jsonb_to_recordset(${JSON.stringify(shareChanges)}::jsonb) AS back(index int, minor bigint)
    WHERE "receiptId" = ${receiptId} AND share.index = back.index`;

  await giveBackBudgets(tx, receiptId);
  await bookShares(
    tx,
    "RETURN",
    sale,
    shares.filter(({ rebate }) => !rebate),
    now,
  );
  const [creditPayment] = sale.credits;
  if (creditPayment && credit > 0)
    await moveCredit(tx, { ...sale, receiptId, shopperId: creditPayment.shopperId, minor: credit }, now);
  await moveStock(tx, storeId, lines, 1);
  const minor = refundOf(plan) - credit;
  if (sale.paidByPhone && minor > 0) await tx.repayment.create({ data: { paymentId: receiptId, minor, dueAt: now } });
}

/**
 * Lowers what each offer uses of its budgets to what is left of its shares. An offer still counts as one use while it
 * gives anything on goods that the shopper keeps.
 */
async function giveBackBudgets(tx: Transaction, receiptId: string): Promise<void> {
  const offers = await lockRedeemedOffers(tx, receiptId);
  if (offers.length === 0) return;
  const { shares, lines } = await saleById(tx, receiptId);
  const keptPositions = new Set(lines.filter(isKept).map(({ position }) => position));
  await setReservations(
    tx,
    offers.map((offer) => {
      const offerShares = shares.filter(({ offerId }) => offerId === offer.id);
      const minor = sum(offerShares.filter(({ overBudget }) => !overBudget).map(remainderOf));
      return {
        offer,
        minor,
        count: offerShares.some((share) => keptPositions.has(share.position) && remainderOf(share) > 0) ? 1 : 0,
      };
    }),
  );
}

export function lockRedeemedOffers(tx: Transaction, receiptId: string): Promise<Offer[]> {
  return tx.$queryRaw<Offer[]>`
    SELECT * FROM "Offer" WHERE id IN (SELECT "offerId" FROM "Redemption" WHERE "receiptId" = ${receiptId})
    ORDER BY id FOR NO KEY UPDATE`;
}
