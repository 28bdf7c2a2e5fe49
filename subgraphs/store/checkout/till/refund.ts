import { z } from "zod";
import { readScan } from "../../../../domain/barcodes/scan.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { BASKET_LIMITS, decimalQuantity, lineId } from "../../../../domain/pricing/input.ts";
import { ONE, writeQuantity } from "../../../../domain/pricing/quantity.ts";
import type { ReceiptLine, Refund } from "../../../../generated/prisma/store/client.ts";
import type { ReturnedLineInput, SaleRefundInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { idempotently } from "../../../../platform/database/idempotency.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { list, parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import {
  barcodeLines,
  canonicalBarcode,
  idempotencyKeyOf,
  ownStore,
  requireDistinctIds,
  requireLines,
} from "./basket.ts";
import { amountOf, isKept, lineIdOf, totalOf } from "./line.ts";
import { keptQuantityOf, planReturn, type Returned, type ReturnPlan, refundOf, withRepricing } from "./plan-return.ts";
import { isRebateCredited } from "./rebates.ts";
import { creditOf, lockSale, type Sale } from "./sale.ts";
import { fundedShare } from "./summary.ts";
import { takeBack } from "./take-back.ts";

const returnedLine = z.object({
  lineId,
  quantity: decimalQuantity.nullish(),
  unit: z.string().toLowerCase().nullish(),
} satisfies Record<keyof ReturnedLineInput, z.ZodType>);

const returnInput = z.object({
  lines: barcodeLines,
  tillLines: list(returnedLine, BASKET_LIMITS.lines).nullish(),
} satisfies Record<Exclude<keyof SaleRefundInput, "storeId" | "receiptId" | "idempotencyKey">, z.ZodType>);

type ParsedReturn = z.infer<typeof returnInput>;

/** The column `Refund.returned`: the returned part of each line, and what was taken back from each share. */
export const storedReturn = z.object({
  lines: z.array(z.object({ position: z.int(), quantity: z.int(), amount: z.int() })),
  shares: z.array(fundedShare),
});

/**
 * Refunds or exchanges goods. A refund gives credit back before any money, so that credit cannot be turned into cash.
 * In an exchange the shopper gets the same product again, so the sale's price, offers and stock do not change.
 */
export async function returnGoods(
  { db, clock }: Runtime,
  till: Caller,
  input: SaleRefundInput,
  operation: "saleRefund" | "saleExchange",
): Promise<Refund> {
  const now = clock();
  const { id: storeId, currency } = await ownStore(db, till, input.storeId);
  const parsed = parseInput(returnInput, input);
  requireLines(parsed);
  const scanned = parsed.lines.map(({ barcode, quantity }) => ({ barcode: canonicalBarcode(barcode), quantity }));
  const idempotencyInput = [storeId, input.receiptId, parsed.tillLines ?? scanned];

  const id = await db.$transaction((tx) =>
    idempotently(
      tx,
      { scope: `${operation}/${till.id}`, key: idempotencyKeyOf(input), input: idempotencyInput },
      async (id) => {
        const sale = await lockSale(tx, input.receiptId);
        if (sale.currency !== currency)
          throw new Refusal("CURRENCY_MISMATCH", `This sale was in ${sale.currency}.`, "receiptId");
        if (sale.returnableUntil <= now || isRebateCredited(sale))
          throw new Refusal("RETURN_PERIOD_OVER", "The time for returns from this sale has passed.", "receiptId");
        const asPaid = planReturn(
          sale,
          parsed.tillLines ? returnedByLineId(sale, parsed.tillLines) : returnedByBarcode(sale, scanned),
        );
        const refund = { id, receiptId: sale.id, tillId: till.id, storeId, at: now };
        if (operation === "saleExchange")
          return tx.refund.create({ data: { ...refund, minor: 0, exchange: true, returned: toStoredReturn(asPaid) } });

        const plan = withRepricing(sale, asPaid);
        const credit = Math.min(refundOf(plan), creditOf(sale).kept);
        await takeBack(tx, sale, plan, { storeId, credit }, now);
        return tx.refund.create({
          data: { ...refund, minor: refundOf(plan) - credit, credit, returned: toStoredReturn(plan) },
        });
      },
    ),
  );
  return db.refund.findUniqueOrThrow({ where: { id } });
}

function returnedByLineId(sale: Sale, tillLines: NonNullable<ParsedReturn["tillLines"]>): Returned {
  requireDistinctIds(tillLines);
  const lines = new Map(sale.lines.map((line) => [lineIdOf(line, line.position), line]));
  return new Map(
    tillLines.map(({ lineId: id, quantity: stated, unit }, index) => {
      const line = requireFound(lines.get(id), "line on this receipt", "tillLines", index, "lineId");
      const refuse = (message: string, field: string): Refusal =>
        new Refusal("INVALID_INPUT", message, "tillLines", index, field);
      const quantity = stated ?? keptQuantityOf(line);
      if (amountOf(line) < 0) throw refuse("This line was money for the shopper. Only a void undoes it.", "lineId");
      if (unit && unit !== line.unit) throw refuse(`This line was sold in the unit "${line.unit}".`, "unit");
      if (!isKept(line) || quantity > keptQuantityOf(line)) throw exceedsSale(keptQuantityOf(line), "tillLines", index);
      if (quantity === 0 && keptQuantityOf(line) > 0)
        throw refuse("A return must be of more than nothing.", "quantity");
      if (line.measure === null && quantity % ONE > 0) throw refuse("This line was sold in whole pieces.", "quantity");
      return [line, quantity];
    }),
  );
}

/**
 * A barcode does not say which of several lines a piece came from, so pieces are taken from the cheapest line first. A
 * weighed or measured line counts as one piece.
 */
function returnedByBarcode(sale: Sale, scanned: ParsedReturn["lines"]): Returned {
  const returned = new Map<ReceiptLine, number>();
  const cheapestFirst = sale.lines
    .filter((line) => amountOf(line) >= 0)
    .sort((a, b) => totalOf(a) / a.quantity - totalOf(b) / b.quantity);
  const piecesLeft = (line: ReceiptLine): number =>
    line.measure === null
      ? (keptQuantityOf(line) - (returned.get(line) ?? 0)) / ONE
      : Number(isKept(line) && !returned.has(line));

  for (const [index, { barcode, quantity }] of scanned.entries()) {
    const gtins = sale.lines.some(({ label }) => label === barcode)
      ? []
      : readScan(barcode, [], "lines", index, "barcode").readings.map(({ gtin }) => gtin);
    const sold = cheapestFirst.filter(({ label, gtin }) => (label ? label === barcode : gtins.includes(gtin ?? "")));
    requireFound(sold[0], "product on this receipt", "lines", index, "barcode");
    const left = sum(sold.map(piecesLeft));
    if (quantity > left) throw exceedsSale(left * ONE, "lines", index);
    let stillToReturn = quantity;
    for (const line of sold) {
      const pieces = Math.min(stillToReturn, piecesLeft(line));
      if (pieces > 0)
        returned.set(line, line.measure === null ? (returned.get(line) ?? 0) + pieces * ONE : keptQuantityOf(line));
      stillToReturn -= pieces;
    }
  }
  return returned;
}

function exceedsSale(kept: number, ...field: (string | number)[]): Refusal {
  const message =
    kept > 0
      ? `Only ${writeQuantity(kept)} of this can still be returned.`
      : "All of this has been returned, or the sale was voided.";
  return new Refusal("RETURN_EXCEEDS_SALE", message, ...field, "quantity");
}

function toStoredReturn({ lines, shares }: ReturnPlan): z.infer<typeof storedReturn> {
  return {
    lines: lines.map(({ line: { position }, quantity, amount }) => ({ position, quantity, amount })),
    shares: [...shares].flatMap(([share, minor]) => (minor > 0 ? [fundedShare.parse({ ...share, minor })] : [])),
  };
}
