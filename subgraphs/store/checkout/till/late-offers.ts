// Who pays for the offers that a till took while it was offline.

import { allocate, sum } from "../../../../domain/money/shares.ts";
import type { Offer, ReceiptFlag } from "../../../../generated/prisma/store/client.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { reserve } from "../../promotions/budgets/allowances.ts";
import type { Transaction } from "../../runtime.ts";
import { isAtLimit } from "../../shopping/offers/audience.ts";
import { allowancesAsAccepted, campaignOf } from "../../shopping/offers/respond.ts";
import { type Claim, type Counter, isGoodIn, worthOf } from "./claims.ts";
import { type Deduction, isRebate } from "./deductions.ts";
import type { BasketLine } from "./identify.ts";
import { amountOf, totalOf } from "./line.ts";
import { usedProofs } from "./used-proofs.ts";

/** What the till took off for each code. Undefined is what the offer was worth. */
export type TakenOff = ReadonlyMap<string, number | undefined>;

/** What the till gave without cover. */
interface Excess {
  flag: ReceiptFlag;
  minor: number;
  lines: readonly number[];
}

/** Sets what the till took off against what each offer was good for. The difference is the store's, and is flagged. */
export async function whoPays(
  tx: Transaction,
  counter: Counter,
  now: Date,
  shelf: readonly BasketLine[],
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
    const flag = offer && outcome?.applied ? await flagFor(tx, offer, counter, now, due) : "NOT_VALID";
    const shares = outcome?.applied ? allocate(due, outcome.shares) : [];
    if (due > 0 && !(flag && rebate)) deductions.push({ offer, flag, discount, shares });
    else if (flag) deductions.push({ offer: null, flag, shares: [] });
    if (taken > due) excesses.push({ flag: flag ?? "OVERRUN", minor: taken - due, lines: discount?.lines ?? [] });
  }

  for (const excess of excesses) deductions.push(fundedByStore(shelf, deductions, excess));
  return deductions;
}

/** A line whose price nobody knows counts as nothing, and may be what a discount or credit went on. */
export const mayBeWorthMore = (shelf: readonly BasketLine[]): boolean => shelf.some((line) => amountOf(line) === 0);

export function withDiscounts(shelf: readonly BasketLine[], deductions: readonly Deduction[]): BasketLine[] {
  const atTheTill = deductions.filter(({ offer }) => !isRebate(offer));
  return shelf.map((line, position) => ({
    ...line,
    discount: sum(atTheTill.map(({ shares }) => shares[position] ?? 0)),
  }));
}

/** It goes on its own `lines` if they can take it, and on tobacco or a deposit only if nothing else can. */
export function fundedByStore(
  shelf: readonly BasketLine[],
  earlier: readonly Deduction[],
  { flag, minor, lines }: Excess,
): Deduction {
  const left = withDiscounts(shelf, earlier).map((line) => Math.max(totalOf(line), 0));
  const discountable = shelf.flatMap(({ item }, position) => (item ? [position] : []));
  const weights = [lines, discountable, [...shelf.keys()]]
    .map((positions) => new Set(positions))
    .map((positions) => left.map((amount, position) => (positions.has(position) ? amount : 0)))
    .find((amounts) => sum(amounts) >= minor);
  if (!weights && !mayBeWorthMore(shelf))
    throw new Refusal("INVALID_INPUT", "The discounts come to more than the basket.", "offers");
  return { offer: null, flag, shares: weights ? allocate(minor, weights) : left };
}

/** Why the offer's funder does not pay, if so. One that has expired since the sale needs its place in the budget back. */
async function flagFor(
  tx: Transaction,
  offer: Offer,
  { store, tillId, at }: Counter,
  now: Date,
  minor: number,
): Promise<ReceiptFlag | undefined> {
  if (offer.state === "REDEEMED" || (offer.heldUntil && offer.heldUntil > now && offer.heldBy !== tillId))
    return "DOUBLE_USE";
  if ((await usedProofs(tx, [offer])).size > 0) return "DOUBLE_USE";
  const wasHeldHere = offer.heldBy === tillId && offer.heldUntil !== null && offer.heldUntil > at;
  if ((offer.expiresAt <= at && !wasHeldHere) || !isGoodIn(offer, store)) return "NOT_VALID";
  if (offer.state === "ACCEPTED" || minor === 0) return undefined;
  const campaign = await campaignOf(tx, offer);
  if (campaign && (await isAtLimit(tx, campaign, offer.shopperId, at))) return "OVERRUN";
  if (!(await reserve(tx, offer, await allowancesAsAccepted(tx, offer), minor))) return "OVERRUN";
  Object.assign(offer, { heldMinor: BigInt(minor), heldCount: 1 });
  return undefined;
}
