// Writes ledger entries. A debit is positive and a credit is negative, so the postings of an entry add up to zero.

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
 * Records who funds some shares of a sale. Each funder gets a debit. One credit balances them: the discounts that the
 * till gave or, for a rebate, what the retailer now owes the shopper. For a return, the shares are negative.
 */
export async function bookShares(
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
  const balancingCredit: NewPosting = {
    account: kind === "REBATE" ? "SHOPPER_CREDIT" : "DISCOUNTS",
    minor: -sum(debits.map(({ minor }) => Number(minor))),
  };
  await writeEntry(
    tx,
    kind,
    sale,
    [...debits, balancingCredit].map((posting) => ({ ...posting, receiptId: sale.id })),
    now,
  );
}

/**
 * Writes one entry. It is dated on the day that it is written, so the figures of an earlier day never change. The
 * database checks that the postings of each INSERT add up to zero.
 */
export async function writeEntry(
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
