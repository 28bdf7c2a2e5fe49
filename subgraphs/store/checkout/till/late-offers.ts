// Decides who pays for the offers that a till accepted while it was offline.

import { allocate, sum } from "../../../../domain/money/shares.ts";
import type { Offer, ReceiptFlag } from "../../../../generated/prisma/store/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { reserveBudget } from "../../promotions/budgets/allowances.ts";
import type { Transaction } from "../../runtime.ts";
import { isAtShopperLimit } from "../../shopping/offers/audience.ts";
import { allowancesAsAccepted, campaignOf } from "../../shopping/offers/respond.ts";
import { type Claim, isValidIn, type TillContext, worthOf } from "./claims.ts";
import { type Deduction, isRebate } from "./deductions.ts";
import type { BasketLine } from "./identify.ts";
import { amountOf, totalOf } from "./line.ts";
import { usedProofs } from "./used-proofs.ts";

/** What the till took off for each code, in minor units. Undefined means the offer's own value. */
export type TakenOff = ReadonlyMap<string, number | undefined>;

/** An amount that the till took off, and that no offer covers. */
interface Excess {
  flag: ReceiptFlag;
  minor: number;
  /** The positions of the lines that the amount belongs on, if they cost enough. */
  lines: readonly number[];
}

/** Compares what the till took off with what each offer was worth. The store pays the difference, which is flagged. */
export async function assignFunding(
  tx: Transaction,
  tillContext: TillContext,
  now: Date,
  basketLines: readonly BasketLine[],
  claims: readonly Claim[],
  takenOff: TakenOff,
): Promise<Deduction[]> {
  const deductions: Deduction[] = [];
  const excesses: Excess[] = [];

  for (const claim of claims) {
    const { offer, outcome, discount, code } = claim;
    const rebate = isRebate(offer);
    const taken = rebate ? worthOf(claim) : (takenOff.get(code) ?? worthOf(claim));
    const due = Math.min(taken, worthOf(claim));
    const flag = offer && outcome?.applied ? await reserveOrFlag(tx, offer, tillContext, now, due) : "NOT_VALID";
    const shares = outcome?.applied ? allocate(due, outcome.shares) : [];
    if (due > 0 && !(flag && rebate)) deductions.push({ offer, flag, discount, shares });
    else if (flag) deductions.push({ offer: null, flag, shares: [] });
    if (taken > due) excesses.push({ flag: flag ?? "OVERRUN", minor: taken - due, lines: discount?.lines ?? [] });
  }

  for (const excess of excesses) deductions.push(fundedByStore(basketLines, deductions, excess));
  return deductions;
}

/**
 * A line with no known price counts as 0. The real total may then be higher, and may explain a discount or credit that
 * seems too large.
 */
export const mayBeWorthMore = (basketLines: readonly BasketLine[]): boolean =>
  basketLines.some((line) => amountOf(line) === 0);

export function withDiscounts(basketLines: readonly BasketLine[], deductions: readonly Deduction[]): BasketLine[] {
  const atTheTill = deductions.filter(({ offer }) => !isRebate(offer));
  return basketLines.map((line, position) => ({
    ...line,
    discount: sum(atTheTill.map(({ shares }) => shares[position] ?? 0)),
  }));
}

/**
 * Spreads an excess over the first of these that costs enough: its own `lines`, all discountable lines, or all lines.
 * So it goes on tobacco or a deposit only as a last resort.
 */
export function fundedByStore(
  basketLines: readonly BasketLine[],
  earlier: readonly Deduction[],
  { flag, minor, lines }: Excess,
): Deduction {
  const remainingTotals = withDiscounts(basketLines, earlier).map((line) => Math.max(totalOf(line), 0));
  const discountable = basketLines.flatMap(({ item }, position) => (item ? [position] : []));
  const weights = [lines, discountable, [...basketLines.keys()]]
    .map((positions) => new Set(positions))
    .map((positions) => remainingTotals.map((amount, position) => (positions.has(position) ? amount : 0)))
    .find((amounts) => sum(amounts) >= minor);
  if (!weights && !mayBeWorthMore(basketLines))
    throw new Refusal("INVALID_INPUT", "The discounts come to more than the basket.", "offers");
  return { offer: null, flag, shares: weights ? allocate(minor, weights) : remainingTotals };
}

/**
 * Returns the reason why the offer's funder does not pay, or undefined if the funder pays. An offer that has expired
 * since the sale no longer reserves anything, so this reserves `minor` in its budgets again and updates `offer`.
 */
async function reserveOrFlag(
  tx: Transaction,
  offer: Offer,
  { store, tillId, at }: TillContext,
  now: Date,
  minor: number,
): Promise<ReceiptFlag | undefined> {
  if (offer.state === "REDEEMED" || (offer.heldUntil && offer.heldUntil > now && offer.heldBy !== tillId))
    return "DOUBLE_USE";
  if ((await usedProofs(tx, [offer])).size > 0) return "DOUBLE_USE";
  const wasHeldHere = offer.heldBy === tillId && offer.heldUntil !== null && offer.heldUntil > at;
  if ((offer.expiresAt <= at && !wasHeldHere) || !isValidIn(offer, store)) return "NOT_VALID";
  if (offer.state === "ACCEPTED" || minor === 0) return undefined;
  const campaign = await campaignOf(tx, offer);
  if (campaign && (await isAtShopperLimit(tx, campaign, offer.shopperId, at))) return "OVERRUN";
  if (!(await reserveBudget(tx, offer, await allowancesAsAccepted(tx, offer), minor))) return "OVERRUN";
  Object.assign(offer, { heldMinor: BigInt(minor), heldCount: 1 });
  return undefined;
}
