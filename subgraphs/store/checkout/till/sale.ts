// Writes and reads sales. A sale is a receipt with its lines, its funders' shares and its credit.

import { z } from "zod";
import { sum } from "../../../../domain/money/shares.ts";
import { MAX_REFERENCE_LENGTH } from "../../../../domain/pricing/input.ts";
import type { Prisma, Receipt, Share, Store } from "../../../../generated/prisma/store/client.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { optionalText, parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import { moveStock } from "../../catalogue/stock/stock.ts";
import { insertRows } from "../../insert-rows.ts";
import { setReservations } from "../../promotions/budgets/allowances.ts";
import type { Transaction } from "../../runtime.ts";
import { advanceOffer } from "../../shopping/offers/lifecycle.ts";
import { bookShares } from "../ledger/book.ts";
import { moveCredit } from "../ledger/credit.ts";
import { type Deduction, redeemedIn, sharesOf } from "./deductions.ts";
import { NOT_HELD } from "./hold.ts";
import { pricedLine, returnedOf, totalOfAll } from "./line.ts";
import { repricingOf } from "./reprice.ts";
import type { Summary } from "./summary.ts";

export const WHOLE_SALE = {
  lines: { orderBy: { position: "asc" } },
  shares: { orderBy: { index: "asc" } },
  credits: { orderBy: { id: "asc" } },
} as const;

export type Sale = Prisma.ReceiptGetPayload<{ include: typeof WHOLE_SALE }>;

export interface PricedSale {
  shopperId: string | undefined;
  lines: Summary["lines"];
  deductions: Deduction[];
  /** What the shopper pays with credit, in minor units. The caller has checked their balance. */
  credit?: number;
}

interface NewSale extends PricedSale {
  id: string;
  store: Store;
  tillId: string;
  at: Date;
  paidByPhone?: boolean;
  reference?: string | null;
  paymentReference?: string | null;
  /** Credit that the till has already taken for this sale, with a separate `creditSpend`. */
  creditId?: string;
}

/** A new receipt must be given every other column. */
type ColumnsSetLater = "voidedAt" | "leftAt" | "endedBenefits";

const referencesInput = z.object({
  reference: optionalText(MAX_REFERENCE_LENGTH),
  paymentReference: optionalText(MAX_REFERENCE_LENGTH),
});

export const parseReferences = (input: unknown): z.infer<typeof referencesInput> => parseInput(referencesInput, input);

/** A share's amount, less what returns have taken back. */
export const remainderOf = ({ minor, returned }: Share): number => Number(minor - returned);

/** The sale's rebates, less what returns have taken back. */
export const rebateOf = ({ shares }: Sale): number => sum(shares.filter(({ rebate }) => rebate).map(remainderOf));

/** What has been refunded so far, as money or credit: the returned goods, less the discounts that were taken back. */
export function refundedOf({ lines, shares }: Sale): number {
  const discountsTakenBack = sum(shares.map(({ rebate, returned }) => (rebate ? 0 : Number(returned))));
  return sum(lines.map((line) => returnedOf(line).amount)) - discountsTakenBack;
}

/** `paid` is what was paid with credit. `kept` is the part of that which returns have not given back. */
export function creditOf({ credits }: Sale): { paid: number; kept: number } {
  const moves = credits.map(({ minor }) => 0 - Number(minor));
  return { paid: sum(moves.filter((minor) => minor > 0)), kept: sum(moves) };
}

export async function saleById(db: Transaction, id: string): Promise<Sale> {
  return requireFound(await db.receipt.findUnique({ where: { id }, include: WHOLE_SALE }), "receipt", "receiptId");
}

export async function lockSale(tx: Transaction, id: string): Promise<Sale> {
  await tx.$executeRaw`SELECT FROM "Receipt" WHERE id = ${id} FOR NO KEY UPDATE`;
  return saleById(tx, id);
}

/**
 * Writes a sale: the receipt, the redemptions, the budgets, the ledger, the shopper's credit and the stock. The caller
 * must have locked the offers.
 */
export async function recordSale(tx: Transaction, newSale: NewSale, now: Date): Promise<void> {
  const { id, store, shopperId, tillId, at, deductions, credit = 0, creditId } = newSale;
  const { returnDays, repriceReturns } = await offerSettings(tx);
  const redeemed = redeemedIn(deductions);
  const lines = newSale.lines.map((line, position) => ({ ...pricedLine.parse(line), receiptId: id, position }));
  const shares = deductions.flatMap(sharesOf).map((share, index) => ({ ...share, receiptId: id, index }));
  const flags = deductions.flatMap(({ flag, overBudget }) => flag ?? (overBudget ? "OVERRUN" : []));
  const sale = { id, storeId: store.id, currency: store.currency };

  await tx.receipt.createMany({
    data: {
      ...sale,
      shopperId,
      tillId,
      at,
      paidByPhone: newSale.paidByPhone,
      reference: newSale.reference,
      paymentReference: newSale.paymentReference,
      returnableUntil: after(at, returnDays * DAY),
      repricing: repriceReturns ? repricingOf(newSale) : undefined,
      rebatePending: shares.some(({ rebate }) => rebate),
      flags: [...new Set(flags)],
    } satisfies Record<Exclude<keyof Receipt, ColumnsSetLater>, unknown>,
  });
  await insertRows(tx, "ReceiptLine", lines);
  await insertRows(tx, "Share", shares);
  if (redeemed.length > 0)
    await tx.redemption.createMany({ data: redeemed.map(({ offer }) => ({ offerId: offer.id, receiptId: id })) });
  for (const { offer } of redeemed)
    await advanceOffer(tx, offer, { state: "REDEEMED", at, storeId: store.id }, NOT_HELD);
  await endUnusedBenefits(
    tx,
    id,
    redeemed.flatMap(({ offer }) => offer.proofId ?? []),
    at,
  );
  await setReservations(tx, redeemed);
  await bookShares(
    tx,
    "REDEMPTION",
    { ...sale, lines },
    shares.filter(({ rebate }) => !rebate),
    now,
  );
  if (credit > 0 && shopperId) await moveCredit(tx, { ...sale, receiptId: id, shopperId, minor: -credit }, now);
  // Links credit from a separate `creditSpend` to this sale, unless it is more than there is left to pay.
  if (creditId)
    await tx.credit.updateMany({
      where: { id: creditId, receiptId: null, minor: { gte: credit - totalOfAll(newSale.lines) } },
      data: { receiptId: id },
    });
  await moveStock(tx, store.id, lines, -1);
}

/**
 * A membership can be used for only one basket, so this ends its unused benefits. The receipt stores their expiry
 * times, so that a void can restore them.
 */
async function endUnusedBenefits(tx: Transaction, receiptId: string, proofIds: string[], at: Date): Promise<void> {
  if (proofIds.length === 0) return;
  const where = {
    proofId: { in: proofIds },
    state: "ACCEPTED",
    expiresAt: { gt: at },
  } satisfies Prisma.OfferWhereInput;
  const others = await tx.offer.findMany({ where, select: { id: true, expiresAt: true } });
  await tx.offer.updateMany({ where, data: { expiresAt: at } });
  const endedBenefits = Object.fromEntries(others.map(({ id, expiresAt }) => [id, expiresAt.toISOString()]));
  await tx.receipt.updateMany({ where: { id: receiptId }, data: { endedBenefits } });
}
