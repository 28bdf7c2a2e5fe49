import { v7 as uuid } from "uuid";
import { sum } from "../../../../domain/money/shares.ts";
import type { EntryKind, Prisma, ReceiptLine, Share } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { localTime } from "../../../../platform/runtime/local-time.ts";
import { insertRows } from "../../insert-rows.ts";
import type { Transaction } from "../../runtime.ts";

/** What one funder gives on one line of a sale. */
export type NewShare = Omit<Share, "receiptId" | "index" | "minor" | "returned"> & { minor: number };

type NewPosting = Omit<Prisma.PostingCreateManyInput, "entryId" | "kind" | "at" | "day" | "storeId" | "currency">;

/**
 * Books who funds some shares of a sale: a debit to each funder, and one credit for what the till gave away or, for a
 * rebate, for what the chain now owes the shopper. A return has negative shares.
 */
export async function book(
  tx: Transaction,
  kind: EntryKind,
  sale: {
    id: string;
    storeId: string;
    currency: string;
    lines: readonly Pick<ReceiptLine, "gtin" | "sku" | "known">[];
  },
  shares: readonly NewShare[],
  now: Date,
): Promise<void> {
  const debits = shares
    .filter(({ minor }) => minor !== 0)
    .map(({ funderId, holders, subcontractor, offerId, overBudget, position, minor }): NewPosting => {
      const { gtin, sku, known } = sale.lines[position] ?? {};
      return {
        account: funderId === RETAILER ? "STORE" : "PARTNER",
        organizationId: funderId,
        holders,
        subcontractor,
        offerId: overBudget ? null : offerId,
        gtin,
        sku: known && !gtin ? sku : null,
        minor,
      };
    });
  if (debits.length === 0) return;
  const credit: NewPosting = {
    account: kind === "REBATE" ? "SHOPPER_CREDIT" : "DISCOUNTS",
    minor: -sum(debits.map(({ minor }) => Number(minor))),
  };
  await enter(
    tx,
    kind,
    sale,
    [...debits, credit].map((posting) => ({ ...posting, receiptId: sale.id })),
    now,
  );
}

/** Writes one entry, on the day of booking, so that no day's figures change once it is over. The database checks that each statement balances. */
export async function enter(
  tx: Transaction,
  kind: EntryKind,
  { storeId, currency }: { storeId: string; currency: string },
  postings: readonly NewPosting[],
  at: Date,
): Promise<void> {
  const { timeZone } = await tx.store.findUniqueOrThrow({ where: { id: storeId } });
  const entry = { entryId: uuid(), kind, at, day: localTime(at, timeZone).date, storeId, currency };
  await insertRows(
    tx,
    "Posting",
    postings.map((posting) => ({ id: uuid(), holders: [], ...posting, ...entry })),
  );
}
