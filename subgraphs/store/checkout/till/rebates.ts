// Turns a sale's rebates into credit for the shopper when its return period ends.

import { v7 as uuid } from "uuid";
import { sum } from "../../../../domain/money/shares.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { bookShares } from "../ledger/book.ts";
import { spendableCredit } from "../ledger/credit.ts";
import { lockSale, rebateOf, remainderOf, type Sale } from "./sale.ts";

const BATCH_SIZE = 200;

/**
 * Credits each rebate that is due, less what returns took back. The lock on the receipt makes this happen only once.
 */
export async function creditDueRebates({ db, clock }: Runtime): Promise<void> {
  const now = clock();
  const due = await db.receipt.findMany({
    where: { rebatePending: true, returnableUntil: { lte: now } },
    select: { id: true },
    take: BATCH_SIZE,
  });
  for (const { id } of due) {
    await db.$transaction(async (tx) => {
      const sale = await lockSale(tx, id);
      if (!sale.rebatePending) return;
      await tx.receipt.update({ where: { id }, data: { rebatePending: false } });
      await moveRebate(tx, sale, 1, id, now);
    });
  }
}

/**
 * Once the rebate is credited, the return period is over. That also holds for a request that read the clock earlier,
 * and then waited for the receipt's lock.
 */
export function isRebateCredited({ rebatePending, voidedAt, shares }: Sale): boolean {
  return !rebatePending && !voidedAt && shares.some(({ rebate }) => rebate);
}

/**
 * Takes back a credited rebate when its sale is voided. The caller must have locked the shopper. This happens when the
 * return period is 0 days, so that the rebate is credited while the sale can still be voided.
 */
export async function takeBackRebate(tx: Transaction, sale: Sale, now: Date): Promise<void> {
  const minor = rebateOf(sale);
  if (sale.rebatePending || minor === 0) return;
  if (sale.shopperId && (await spendableCredit(tx, sale.shopperId, sale.currency, now)) < minor)
    throw new Refusal(
      "STATE_CONFLICT",
      "The shopper has spent this sale's rebate, so it cannot be voided.",
      "receiptId",
    );
  await moveRebate(tx, sale, -1, uuid(), now);
}

async function moveRebate(tx: Transaction, sale: Sale, sign: 1 | -1, id: string, at: Date): Promise<void> {
  const { shopperId, currency } = sale;
  const shares = sale.shares
    .filter(({ rebate }) => rebate)
    .map((share) => ({ ...share, minor: sign * remainderOf(share) }));
  const minor = sum(shares.map((share) => share.minor));
  if (minor !== 0 && shopperId) await tx.credit.create({ data: { id, shopperId, at, minor, currency } });
  await bookShares(tx, "REBATE", sale, shares, at);
}
