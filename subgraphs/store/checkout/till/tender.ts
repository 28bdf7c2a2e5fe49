// Credit as a means of payment for a sale.
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import type { Transaction } from "../../runtime.ts";
import { requireCredit, spendableCredit } from "../ledger/credit.ts";
import type { Counter } from "./claims.ts";
import type { Presenter } from "./identify-shopper.ts";

/** It comes before any lock on a hold or an offer. Of two tills that want the same credit, one then goes first. */
export async function lockCredit(tx: Transaction, presenter: Presenter | undefined, minor: number): Promise<void> {
  if (presenter && minor > 0) await lockShopper(tx, presenter.shopperId);
}

/** Null unless the shopper has shown their own code. */
export async function creditAtTill(
  db: Transaction,
  presenter: Presenter | undefined,
  { store, at, tillId }: Counter,
): Promise<number | null> {
  return presenter?.maySpendCredit ? spendableCredit(db, presenter.shopperId, store.currency, at, tillId) : null;
}

/** Refuses credit that the shopper does not have, or that would be paid out as change. */
export async function checkCredit(
  db: Transaction,
  presenter: Presenter | undefined,
  counter: Counter,
  minor: number,
  total: number,
): Promise<void> {
  if (minor === 0) return;
  const available = await creditAtTill(db, presenter, counter);
  if (available === null)
    throw new Refusal("INVALID_INPUT", "Credit needs the shopper's own code. A card number is not enough.", "credit");
  requireWithinTotal(minor, total);
  requireCredit(minor, { minor: available, currency: counter.store.currency }, "credit");
}

export function requireWithinTotal(credit: number, total: number): void {
  if (credit > Math.max(total, 0))
    throw new Refusal("INVALID_INPUT", "The credit is more than there is to pay.", "credit");
}
