// What the offers take off a basket, and who pays for it.

import { z } from "zod";
import { allocate, shareOf, sum } from "../../../../domain/money/shares.ts";
import { type Discount, discountSchema } from "../../../../domain/pricing/apply.ts";
import { typeOf } from "../../../../domain/pricing/benefits/index.ts";
import type { Offer, ReceiptFlag } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { lockAllowances, roomIn } from "../../promotions/budgets/allowances.ts";
import { termsOf } from "../../promotions/offer-terms/stored-terms.ts";
import type { Transaction } from "../../runtime.ts";
import { allowancesAsAccepted } from "../../shopping/offers/respond.ts";
import type { NewShare } from "../ledger/book.ts";
import { usedProofs } from "./used-proofs.ts";

/** What one offer takes off each line. */
export interface Deduction {
  offer: Offer | null;
  shares: readonly number[];
  /** How the offer was priced, for a return that prices it again. */
  discount?: Discount;
  /** How much of it the offer's budgets have no room for. The store funds that. */
  overBudget?: number;
  /** Set when the offer did not cover it. The store then funds all of it, and the offer is left as it is. */
  flag?: ReceiptFlag;
}

type Funder = Pick<Offer, "issuerId" | "holders" | "subcontractor">;

export const isRebate = (offer: Offer | null): boolean =>
  offer !== null && typeOf(termsOf(offer).benefit).isRebate === true;

/** The offers that are used up, each with what its budgets carry. */
export function redeemedIn(deductions: readonly Deduction[]): { offer: Offer; minor: number; count: 1 }[] {
  return deductions.flatMap(({ offer, shares, flag, overBudget = 0 }) =>
    offer && !flag ? [{ offer, minor: sum(shares) - overBudget, count: 1 as const }] : [],
  );
}

/**
 * Whether a hold still has each of its locked offers, with the part of their budgets that it reserved. Its time does not show
 * that: it may have run out since the request began, or its till may have taken an offer or the membership for another basket.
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
 * An offer reserved its value at the shelf price of the scan, and a heavier pack or a dearer store can make it worth more.
 * The shopper gets all of that. The offer's budgets carry the difference as far as they have room.
 */
export async function againstBudgets(
  db: Transaction,
  deductions: readonly Deduction[],
  lock = false,
): Promise<Deduction[]> {
  const redeemed = redeemedIn(deductions);
  const short = redeemed.filter(({ offer, minor }) => minor > offer.heldMinor);
  if (short.length === 0) return [...deductions];
  if (lock)
    await lockAllowances(
      db,
      redeemed.flatMap(({ offer }) => offer.allowances),
    );

  const promised = new Map<string, number>();
  const overBudget = new Map<Offer | null, number>();
  for (const { offer, minor } of short) {
    const allowances = await allowancesAsAccepted(db, offer);
    const wanted = minor - Number(offer.heldMinor);
    const granted = Math.min(wanted, await roomIn(db, allowances, promised));
    for (const { key } of allowances) promised.set(key, (promised.get(key) ?? 0) + granted);
    overBudget.set(offer, wanted - granted);
  }
  return deductions.map((deduction) => ({ ...deduction, overBudget: overBudget.get(deduction.offer) }));
}

/** One share for each line and funder. The store's part of a split is rounded once, on the offer's whole value. */
export function sharesOf({ offer, shares, flag, overBudget = 0 }: Deduction): NewShare[] {
  const beyond = allocate(overBudget, shares);
  const within = shares.map((minor, position) => minor - (beyond[position] ?? 0));
  const storeFunds = !offer || flag !== undefined || offer.issuerId === RETAILER;
  const ofStore = storeFunds ? within : allocate(shareOf(sum(within), offer.storeShare), within);

  const offerId = flag ? null : (offer?.id ?? null);
  const rebate = isRebate(offer);
  const store: Funder = { issuerId: RETAILER, holders: [], subcontractor: null };
  const found: NewShare[] = [];
  function add(
    { issuerId: funderId, holders, subcontractor }: Funder,
    position: number,
    minor = 0,
    isOver = false,
  ): void {
    if (minor > 0)
      found.push({ offerId, rebate, overBudget: isOver, funderId, holders, subcontractor, position, minor });
  }
  for (const [position, minor] of within.entries()) {
    add(store, position, ofStore[position]);
    add(offer ?? store, position, minor - (ofStore[position] ?? 0));
    add(store, position, beyond[position], true);
  }
  return found;
}

/** As a hold or a payment keeps them, so that its sale is recorded as it was priced. */
const storedDeductions = z.array(
  z.object({
    offerId: z.string(),
    shares: z.array(z.int()),
    discount: discountSchema.optional(),
    overBudget: z.int().optional(),
  }),
);

export function toStored(deductions: readonly Deduction[]): z.infer<typeof storedDeductions> {
  return deductions.map(({ offer, shares, discount, overBudget }) => ({
    offerId: offer?.id ?? "",
    shares: [...shares],
    discount,
    overBudget,
  }));
}

export function fromStored(stored: unknown, offers: readonly Offer[]): Deduction[] {
  return storedDeductions
    .parse(stored)
    .map(({ offerId, ...deduction }) => ({ ...deduction, offer: offers.find(({ id }) => id === offerId) ?? null }));
}
