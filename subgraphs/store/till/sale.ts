import type { Offer, Prisma, ReceiptFlag } from "../../../generated/prisma/store/client.ts";
import { CHAIN } from "../../../platform/access/caller.ts";
import { allocate, shareOf, sum } from "../../../platform/money/shares.ts";
import { after, DAY } from "../../../platform/runtime/clock.ts";
import { hold } from "../budgets/allowances.ts";
import { offerSettings } from "../campaigns/settings.ts";
import { book } from "../ledger/book.ts";
import { advance } from "../offers/lifecycle.ts";
import { termsOf } from "../offers/terms.ts";
import type { Transaction } from "../runtime.ts";
import { moveStock } from "../stock/stock.ts";
import { NOT_HELD } from "./hold.ts";
import type { Quote } from "./quote.ts";

export const WHOLE_SALE = { lines: { orderBy: { position: "asc" } }, shares: { orderBy: { index: "asc" } } } as const;

export type Sale = Prisma.ReceiptGetPayload<{ include: typeof WHOLE_SALE }>;

/** What one offer took off each line. */
export interface Deduction {
  offer: Offer | null;
  shares: readonly number[];
  /** Set when the offer did not cover it. The store then funds it, and the offer is left as it is. */
  flag?: ReceiptFlag;
}

interface NewSale extends Pick<Quote, "store" | "shopperId"> {
  lines: readonly { gtin: string; label: string | null; quantity: number; unitMinor: number; discount: number }[];
  paidByPhone?: boolean;
  paymentReference?: string | null;
  id: string;
  tillId: string;
  at: Date;
  deductions: Deduction[];
}

export function deductionsOf({ claims }: Pick<Quote, "claims">): Deduction[] {
  return claims.flatMap(({ offer, outcome }) => (outcome?.applied ? [{ offer, shares: outcome.shares }] : []));
}

/** Writes a sale: its receipt, the redemption of its locked offers, what their budgets keep, the ledger and the stock. */
export async function recordSale(
  tx: Transaction,
  { id, store, shopperId, tillId, at, lines, deductions, paidByPhone, paymentReference }: NewSale,
  now: Date,
): Promise<void> {
  const redeemed = deductions.flatMap(({ offer, shares, flag }) =>
    offer && !flag ? [{ offer, minor: sum(shares) }] : [],
  );
  const shares = deductions.flatMap(sharesOf).map((share, index) => ({ ...share, index }));
  const sale = await tx.receipt.create({
    data: {
      id,
      storeId: store.id,
      shopperId,
      tillId,
      at,
      currency: store.currency,
      paidByPhone,
      paymentReference,
      returnableUntil: after(at, (await offerSettings(tx)).returnDays * DAY),
      rebatePending: shares.some(({ rebate }) => rebate),
      flags: [...new Set(deductions.flatMap(({ flag }) => flag ?? []))],
      lines: {
        createMany: {
          data: lines.map(({ gtin, label, quantity, unitMinor, discount }, position) => ({
            position,
            gtin,
            label,
            quantity,
            unitMinor,
            discount,
          })),
        },
      },
      shares: { createMany: { data: shares } },
      redemptions: { createMany: { data: redeemed.map(({ offer }) => ({ offerId: offer.id })) } },
    },
    include: WHOLE_SALE,
  });
  for (const { offer } of redeemed) await advance(tx, offer, { state: "REDEEMED", at, storeId: store.id }, NOT_HELD);
  const proofIds = redeemed.flatMap(({ offer }) => offer.proofId ?? []);
  // A membership has now served its one basket.
  if (proofIds.length > 0)
    await tx.offer.updateMany({
      where: { proofId: { in: proofIds }, state: "ACCEPTED", expiresAt: { gt: at } },
      data: { expiresAt: at },
    });
  await hold(
    tx,
    redeemed.map((change) => ({ ...change, count: 1 })),
  );
  await book(
    tx,
    "REDEMPTION",
    sale,
    sale.shares.filter(({ rebate }) => !rebate),
    now,
  );
  await moveStock(tx, store.id, lines, -1);
}

/** One share for each line and funder. The store's part of a split is rounded once, on the offer's whole value. */
function sharesOf({ offer, shares, flag }: Deduction): Omit<Prisma.ShareCreateManyReceiptInput, "index">[] {
  const storeFunds = !offer || flag !== undefined || offer.issuerId === CHAIN;
  const ofStore = storeFunds ? shares : allocate(shareOf(sum(shares), offer.storeShare), shares);
  const common = {
    offerId: flag ? null : offer?.id,
    rebate: offer !== null && termsOf(offer).benefit.type === "rebate",
  };
  const partner = { funderId: offer?.issuerId ?? CHAIN, holders: offer?.holders, subcontractor: offer?.subcontractor };
  return shares
    .flatMap((minor, position) => [
      { ...common, position, funderId: CHAIN, minor: ofStore[position] ?? 0 },
      { ...common, position, ...partner, minor: minor - (ofStore[position] ?? 0) },
    ])
    .filter(({ minor }) => minor > 0);
}
