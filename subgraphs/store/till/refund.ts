import type { Offer, ReceiptLine, Refund, Share } from "../../../generated/prisma/store/client.ts";
import type { SaleRefundInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { readScan } from "../../../platform/barcodes/scan.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import { sum } from "../../../platform/money/shares.ts";
import { priceReturn } from "../../../platform/pricing/returns.ts";
import { hold } from "../budgets/allowances.ts";
import { book } from "../ledger/book.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { moveStock } from "../stock/stock.ts";
import { type Basket, keyOf, ownStore, parseLines } from "./basket.ts";
import { type Sale, WHOLE_SALE } from "./sale.ts";

/** What a share still comes to, after the returns so far. */
export const remainderOf = ({ minor, returned }: Share): number => Number(minor - returned);

export async function refundSale({ db, clock }: Runtime, till: Caller, input: SaleRefundInput): Promise<Refund> {
  const now = clock();
  const store = await ownStore(db, till, input.storeId);
  const lines = parseLines(input);
  const request = { scope: `saleRefund/${till.id}`, key: keyOf(input), input: [store.id, input.receiptId, lines] };

  const id = await db.$transaction((tx) =>
    once(tx, request, async (id) => {
      const sale = await lockSale(tx, input.receiptId);
      if (sale.currency !== store.currency)
        throw new Refusal("CURRENCY_MISMATCH", `This sale was in ${sale.currency}.`, "receiptId");
      if (sale.returnableUntil <= now)
        throw new Refusal("RETURN_PERIOD_OVER", "The time for returns from this sale has passed.", "receiptId");
      const minor = await takeBack(tx, sale, lines, store.id, now);
      await tx.refund.create({ data: { id, receiptId: sale.id, tillId: till.id, storeId: store.id, at: now, minor } });
    }),
  );
  return db.refund.findUniqueOrThrow({ where: { id } });
}

export async function lockSale(tx: Transaction, id: string): Promise<Sale> {
  await tx.$executeRaw`SELECT FROM "Receipt" WHERE id = ${id} FOR NO KEY UPDATE`;
  return found(await tx.receipt.findUnique({ where: { id }, include: WHOLE_SALE }), "receipt", "receiptId");
}

/** Undoes the sale of some units, in its shares, their budgets, the ledger, the stock and the bank. Returns what to refund. */
export async function takeBack(
  tx: Transaction,
  sale: Sale,
  given: Basket["lines"],
  storeId: string,
  now: Date,
): Promise<number> {
  const receiptId = sale.id;
  const reversed: Share[] = [];
  const lines: { gtin: string; quantity: number }[] = [];
  let refund = 0;

  const sold = given.map(({ barcode }, index) => {
    const isIt = ({ label, gtin }: ReceiptLine): boolean =>
      label ? label === barcode : readScan(barcode).readings.some((reading) => reading.gtin === gtin);
    return found(sale.lines.find(isIt), "product on this receipt", "lines", index, "barcode");
  });
  for (const line of new Set(sold)) {
    const index = sold.indexOf(line);
    const quantity = sum(given.filter((_, at) => sold[at] === line).map((each) => each.quantity));
    const { position, gtin } = line;
    const kept = line.quantity - line.returned;
    if (quantity > kept)
      throw new Refusal(
        "RETURN_EXCEEDS_SALE",
        `Only ${kept} of this product can still be returned.`,
        "lines",
        index,
        "quantity",
      );

    const [discounts = [], rebates = []] = [false, true].map((rebate) =>
      sale.shares.filter((share) => share.position === position && share.rebate === rebate),
    );
    const back = priceReturn(
      {
        minor: Number(line.unitMinor) * kept,
        quantity: kept,
        discounts: discounts.map(remainderOf),
        rebates: rebates.map(remainderOf),
      },
      quantity,
    );
    const amounts = [...back.discounts, ...back.rebates];
    reversed.push(...[...discounts, ...rebates].map((share, at) => ({ ...share, minor: BigInt(amounts[at] ?? 0) })));
    await tx.receiptLine.update({
      where: { receiptId_position: { receiptId, position } },
      data: { returned: { increment: quantity } },
    });
    lines.push({ gtin, quantity });
    refund += back.minor - sum(back.discounts);
  }

  for (const { index, minor } of reversed)
    await tx.share.update({
      where: { receiptId_index: { receiptId, index } },
      data: { returned: { increment: minor } },
    });
  await giveBackBudgets(tx, receiptId);
  await book(
    tx,
    "RETURN",
    sale,
    reversed.filter(({ rebate }) => !rebate).map((share) => ({ ...share, minor: -share.minor })),
    now,
  );
  await moveStock(tx, storeId, lines, 1);
  if (sale.paidByPhone && refund > 0)
    await tx.repayment.create({ data: { paymentId: receiptId, minor: refund, dueAt: now } });
  return refund;
}

/** Each offer keeps what its shares still come to, and its place in the count for as long as any of its units are kept. */
async function giveBackBudgets(tx: Transaction, receiptId: string): Promise<void> {
  const offers = await lockOffersOf(tx, receiptId);
  const { shares, lines } = await tx.receipt.findUniqueOrThrow({ where: { id: receiptId }, include: WHOLE_SALE });
  const isKept = ({ position }: Share): boolean =>
    lines.some((line) => line.position === position && line.returned < line.quantity);
  await hold(
    tx,
    offers.map((offer) => {
      const own = shares.filter(({ offerId }) => offerId === offer.id);
      return { offer, minor: sum(own.map(remainderOf)), count: own.some(isKept) ? 1 : 0 };
    }),
  );
}

export function lockOffersOf(tx: Transaction, receiptId: string): Promise<Offer[]> {
  return tx.$queryRaw<Offer[]>`
    SELECT * FROM "Offer" WHERE id IN (SELECT "offerId" FROM "Redemption" WHERE "receiptId" = ${receiptId}) ORDER BY id FOR NO KEY UPDATE`;
}
