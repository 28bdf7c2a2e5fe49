// What the offers take off a basket, and who pays for it.

import { z } from "zod";
import { allocate, shareOf, sum } from "../../../../domain/money/shares.ts";
import { type Discount, discountSchema } from "../../../../domain/pricing/apply.ts";
import { typeOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Offer, ReceiptFlag } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { lockAllowances, remainingBudget } from "../../promotions/budgets/allowances.ts";
import { termsOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { Transaction } from "../../runtime.ts";
import { allowancesAsAccepted } from "../../shopping/offers/respond.ts";
import type { NewShare } from "../ledger/book.ts";
import { usedProofs } from "./used-proofs.ts";

/** What one offer takes off a basket. */
export interface Deduction {
  offer: Offer | null;
  /** The amount for each line, in minor units. */
  shares: readonly number[];
  /** The pricer's input, kept so that a return can price the offer again. */
  discount?: Discount;
  /** The part for which the offer's budgets have no room. The store funds that part. */
  overBudget?: number;
  /** Set if a late sale gave this without a usable offer. The store funds all of it, and the offer is not redeemed. */
  flag?: ReceiptFlag;
}

type Funder = Pick<Offer, "issuerId" | "holders" | "subcontractor">;

export const isRebate = (offer: Offer | null): boolean =>
  offer !== null && typeOf(termsOf(offer).benefit).isRebate === true;

/** The offers that these deductions redeem, each with the amount that is charged to its budgets. */
export function redeemedIn(deductions: readonly Deduction[]): { offer: Offer; minor: number; count: 1 }[] {
  return deductions.flatMap(({ offer, shares, flag, overBudget = 0 }) =>
    offer && !flag ? [{ offer, minor: sum(shares) - overBudget, count: 1 as const }] : [],
  );
}

/**
 * Whether a hold still has all its offers, and what it reserved in their budgets. The caller must have locked the
 * offers.
 *
 * The hold's expiry time does not answer this. The hold may have expired since the request began, or its till may have
 * used an offer or the membership for another basket.
 */
export async function areStillHeld(tx: Transaction, deductions: readonly Deduction[]): Promise<boolean> {
  const offers = deductions.flatMap(({ offer }) => (offer?.state === "ACCEPTED" ? offer : []));
  return (
    offers.length === deductions.length &&
    redeemedIn(deductions).every(({ offer, minor }) => minor <= offer.heldMinor) &&
    (await usedProofs(tx, offers)).size === 0
  );
}

/**
 * Sets `overBudget` on each deduction.
 *
 * A saved offer has reserved its value at the shelf price of the scan. A heavier pack or a more expensive store can
 * make it worth more. The shopper gets the full value, and the offer's budgets pay the difference as far as they have
 * room.
 */
export async function withOverBudget(
  db: Transaction,
  deductions: readonly Deduction[],
  lock = false,
): Promise<Deduction[]> {
  const redeemed = redeemedIn(deductions);
  const underReserved = redeemed.filter(({ offer, minor }) => minor > offer.heldMinor);
  if (underReserved.length === 0) return [...deductions];
  if (lock)
    await lockAllowances(
      db,
      redeemed.flatMap(({ offer }) => offer.allowances),
    );

  // What earlier offers of this basket will add to each allowance, by its key.
  const promised = new Map<string, number>();
  const overBudget = new Map<Offer | null, number>();
  for (const { offer, minor } of underReserved) {
    const allowances = await allowancesAsAccepted(db, offer);
    const extraNeeded = minor - Number(offer.heldMinor);
    const extraCovered = Math.min(extraNeeded, await remainingBudget(db, allowances, promised));
    for (const { key } of allowances) promised.set(key, (promised.get(key) ?? 0) + extraCovered);
    overBudget.set(offer, extraNeeded - extraCovered);
  }
  return deductions.map((deduction) => ({ ...deduction, overBudget: overBudget.get(deduction.offer) }));
}

/**
 * Splits a deduction into one share for each line and funder. When the store and a partner split the cost, the store's
 * part is rounded once, on the offer's whole value.
 */
export function sharesOf({ offer, shares, flag, overBudget = 0 }: Deduction): NewShare[] {
  const beyondBudget = allocate(overBudget, shares);
  const withinBudget = shares.map((minor, position) => minor - (beyondBudget[position] ?? 0));
  const storeFunds = !offer || flag !== undefined || offer.issuerId === RETAILER;
  const storeParts = storeFunds ? withinBudget : allocate(shareOf(sum(withinBudget), offer.storeShare), withinBudget);

  const offerId = flag ? null : (offer?.id ?? null);
  const rebate = isRebate(offer);
  const store: Funder = { issuerId: RETAILER, holders: [], subcontractor: null };
  const newShares: NewShare[] = [];
  function addShare(
    { issuerId: funderId, holders, subcontractor }: Funder,
    position: number,
    minor = 0,
    isOverBudget = false,
  ): void {
    if (minor > 0)
      newShares.push({ offerId, rebate, overBudget: isOverBudget, funderId, holders, subcontractor, position, minor });
  }
  for (const [position, minor] of withinBudget.entries()) {
    addShare(store, position, storeParts[position]);
    addShare(offer ?? store, position, minor - (storeParts[position] ?? 0));
    addShare(store, position, beyondBudget[position], true);
  }
  return newShares;
}

/** The offer is stored by its id. Only a late sale has flags, and a late sale is never stored in this form. */
type StoredFields = Record<Exclude<keyof Deduction, "offer" | "flag"> | "offerId", unknown>;

/** Deductions as a hold or a payment stores them, so that the sale is recorded exactly as it was priced. */
const storedDeductions = z.array(
  z.object({
    offerId: z.string(),
    shares: z.array(z.int()),
    discount: discountSchema.optional(),
    overBudget: z.int().optional(),
  } satisfies StoredFields),
);

export function toStored(deductions: readonly Deduction[]): z.infer<typeof storedDeductions> {
  return deductions.map(
    ({ offer, shares, discount, overBudget }) =>
      ({
        offerId: offer?.id ?? "",
        shares: [...shares],
        discount,
        overBudget,
      }) satisfies StoredFields,
  );
}

export function fromStored(stored: unknown, offers: readonly Offer[]): Deduction[] {
  return storedDeductions
    .parse(stored)
    .map(({ offerId, ...deduction }) => ({ ...deduction, offer: offers.find(({ id }) => id === offerId) ?? null }));
}
