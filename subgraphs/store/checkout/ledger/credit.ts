// A shopper's credit: money that the retailer owes them, and that they can pay with.

import { v7 as uuid } from "uuid";
import { type Money, toDecimal } from "../../../../domain/money/money.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { writeEntry } from "./book.ts";

/** What the retailer owes a shopper, in each currency. */
export function creditBalancesOf({ db }: Runtime, shopperId: string): Promise<Money[]> {
  return db.$queryRaw<Money[]>`
    SELECT sum(minor)::float8 AS minor, currency FROM "Credit" WHERE "shopperId" = ${shopperId}
    GROUP BY currency HAVING sum(minor) <> 0 ORDER BY currency`;
}

/** The shopper's balance in minor units, less what the holds of tills other than `tillId` have reserved. */
export async function spendableCredit(
  db: Transaction,
  shopperId: string,
  currency: string,
  now: Date,
  tillId = "",
): Promise<number> {
  const [row] = await db.$queryRaw<{ minor: number }[]>`
    SELECT greatest(
      (SELECT coalesce(sum(minor), 0) FROM "Credit" WHERE "shopperId" = ${shopperId} AND currency = ${currency}) -
      (SELECT coalesce(sum(credit), 0) FROM "Hold"
        WHERE "shopperId" = ${shopperId} AND "expiresAt" > ${now} AND "tillId" <> ${tillId}
          AND summary->>'currency' = ${currency}),
      0)::float8 AS minor`;
  return row?.minor ?? 0;
}

export function requireCredit(minor: number, available: Money, field: string): void {
  if (available.minor < minor)
    throw new Refusal(
      "CREDIT_TOO_LOW",
      `The shopper has ${toDecimal(available)} ${available.currency} of credit.`,
      field,
    );
}

export interface CreditMove extends Money {
  shopperId: string;
  storeId: string;
  /** The sale that the credit pays for, or whose return gives the credit back. */
  receiptId: string | null;
}

/**
 * A negative amount spends credit. The caller must have locked the shopper and checked their balance. A positive amount
 * gives spent credit back.
 */
export async function moveCredit(tx: Transaction, move: CreditMove, at: Date, id = uuid()): Promise<void> {
  const { shopperId, receiptId, minor, currency } = move;
  await tx.credit.create({ data: { id, shopperId, receiptId, at, minor, currency } });
  const postings = [
    { account: "SHOPPER_CREDIT", receiptId, minor: -minor },
    { account: "DISCOUNTS", receiptId, minor },
  ] as const;
  await writeEntry(tx, minor < 0 ? "CREDIT_SPENT" : "RETURN", move, postings, at);
}
