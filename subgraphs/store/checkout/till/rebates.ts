import { v7 as uuid } from "uuid";
import { sum } from "../../../../domain/money/shares.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { book } from "../ledger/book.ts";
import { spendableCredit } from "../ledger/credit.ts";
import { lockSale, rebateOf, remainderOf, type Sale } from "./sale.ts";

const SWEEP_SIZE = 200;

/** Credits what is left of each rebate once nothing more can be returned. The lock on the receipt makes it happen once. */
export async function creditDueRebates({ db, clock }: Runtime): Promise<void> {
  const now = clock();
  const due = await db.receipt.findMany({
    where: { rebatePending: true, returnableUntil: { lte: now } },
    select: { id: true },
    take: SWEEP_SIZE,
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

/** Once it is, the time for returns is over, whatever time a request has read before it got the receipt's lock. */
export function isRebateCredited({ rebatePending, voidedAt, shares }: Sale): boolean {
  return !rebatePending && !voidedAt && shares.some(({ rebate }) => rebate);
}

/** For a void, under the shopper's lock. With no days for returns, a rebate is credited while its sale can still be voided. */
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
  await book(tx, "REBATE", sale, shares, at);
}
