// Credit as a means of payment for a sale.
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import type { Transaction } from "../../runtime.ts";
import { requireCredit, spendableCredit } from "../ledger/credit.ts";
import type { TillContext } from "./claims.ts";
import type { IdentifiedShopper } from "./identify-shopper.ts";

/** Locks the shopper, so that two tills cannot spend the same credit. Call this before locking a hold or an offer. */
export async function lockCredit(
  tx: Transaction,
  shopper: IdentifiedShopper | undefined,
  minor: number,
): Promise<void> {
  if (shopper && minor > 0) await lockShopper(tx, shopper.shopperId);
}

/** The credit that the shopper can spend at this till. Null unless they have shown their own code. */
export async function creditAtTill(
  db: Transaction,
  shopper: IdentifiedShopper | undefined,
  { store, at, tillId }: TillContext,
): Promise<number | null> {
  return shopper?.maySpendCredit ? spendableCredit(db, shopper.shopperId, store.currency, at, tillId) : null;
}

/** Refuses credit that the shopper does not have, or that would be paid out as change. */
export async function checkCredit(
  db: Transaction,
  shopper: IdentifiedShopper | undefined,
  tillContext: TillContext,
  minor: number,
  total: number,
): Promise<void> {
  if (minor === 0) return;
  const available = await creditAtTill(db, shopper, tillContext);
  if (available === null)
    throw new Refusal("INVALID_INPUT", "Credit needs the shopper's own code. A card number is not enough.", "credit");
  requireWithinTotal(minor, total);
  requireCredit(minor, { minor: available, currency: tillContext.store.currency }, "credit");
}

export function requireWithinTotal(credit: number, total: number): void {
  if (credit > Math.max(total, 0))
    throw new Refusal("INVALID_INPUT", "The credit is more than there is to pay.", "credit");
}
