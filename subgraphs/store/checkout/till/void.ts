import { z } from "zod";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { localTime } from "../../../../platform/runtime/local-time.ts";
import { fitsBudgets, lockAllowances, remainingBudget, setReservations } from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { allowancesAsAccepted } from "../../shopping/offers/respond.ts";
import { ownStore } from "./basket.ts";
import { everythingIn, planReturn } from "./plan-return.ts";
import { takeBackRebate } from "./rebates.ts";
import { creditOf, lockSale, type Sale, saleById } from "./sale.ts";
import { lockRedeemedOffers, takeBack } from "./take-back.ts";

const storedEndedBenefits = z.record(z.string(), z.coerce.date()).nullable();

/** Undoes a whole sale that was rung up by mistake. Unlike a return, it gives the shopper their offers back. */
export function voidSale({ db, clock }: Runtime, till: Caller, receiptId: string): Promise<Sale> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const sale = await lockForVoid(tx, receiptId);
    const { timeZone } = await ownStore(tx, till, sale.storeId);
    if (sale.voidedAt) return sale;
    if (localTime(sale.at, timeZone).date < localTime(now, timeZone).date)
      throw new Refusal("STATE_CONFLICT", "Only a sale of today can be voided. Refund it instead.", "receiptId");
    await undoSale(tx, sale, now);
    return saleById(tx, receiptId);
  });
}

/** Locks the shopper before the sale, because a void may take a rebate out of their credit. */
export async function lockForVoid(tx: Transaction, receiptId: string): Promise<Sale> {
  await tx.$executeRaw`
    SELECT FROM "Shopper" WHERE id = (SELECT "shopperId" FROM "Receipt" WHERE id = ${receiptId}) FOR NO KEY UPDATE`;
  return lockSale(tx, receiptId);
}

/** Reverses the stock, the ledger, the credit and the rebates of a sale, and gives the shopper their offers back. */
export async function undoSale(tx: Transaction, sale: Sale, now: Date): Promise<void> {
  const receiptId = sale.id;
  if (sale.lines.some(({ returned, measureReturned }) => returned > 0 || measureReturned > 0))
    throw new Refusal(
      "STATE_CONFLICT",
      "Part of this sale has been refunded, so it cannot be voided. Refund the rest.",
      "receiptId",
    );

  const endedBenefitExpiries = storedEndedBenefits.parse(sale.endedBenefits) ?? {};
  const offers = await tx.$queryRaw<Offer[]>`
    SELECT * FROM "Offer" WHERE id IN (
      -- The offers that the sale redeemed, and the membership benefits that it ended.
      SELECT "offerId" FROM "Redemption" WHERE "receiptId" = ${receiptId}
      UNION SELECT unnest(${Object.keys(endedBenefitExpiries)}::text[])
    )
    ORDER BY id FOR NO KEY UPDATE`;
  await lockAllowances(
    tx,
    offers.flatMap(({ allowances }) => allowances),
  );
  const plan = planReturn(sale, everythingIn(sale));
  await takeBack(tx, sale, plan, { storeId: sale.storeId, credit: creditOf(sale).kept }, now);
  await takeBackRebate(tx, sale, now);

  const redeemed = await lockRedeemedOffers(tx, receiptId);
  await untallyRedemptions(
    tx,
    redeemed.map(({ id }) => id),
  );
  for (const offer of redeemed) {
    const hasMembershipEnded =
      offer.proofId !== null && offer.expiresAt > now && !(await isMembershipCurrent(tx, offer));
    await restoreOffer(tx, offer, hasMembershipEnded ? now : offer.expiresAt);
  }
  // Restores the unused membership benefits that the sale ended, if their budgets still have room.
  for (const offer of offers) {
    const expiresAt = endedBenefitExpiries[offer.id];
    if (!expiresAt || offer.state === "REDEEMED" || !(await isMembershipCurrent(tx, offer))) continue;
    if (offer.heldCount > 0 || (await fitsBudgets(tx, await allowancesAsAccepted(tx, offer), 0)))
      await restoreOffer(tx, offer, expiresAt);
  }
  await tx.redemption.deleteMany({ where: { receiptId } });
  await tx.receipt.update({ where: { id: receiptId }, data: { voidedAt: now, rebatePending: false } });
}

/**
 * Makes an offer usable again. The sale freed the part of the offer's reservation that it did not use, and another
 * offer may have taken that. So the offer reserves as much as its budgets still have room for.
 */
async function restoreOffer(tx: Transaction, offer: Offer, expiresAt: Date): Promise<void> {
  const room = await remainingBudget(tx, await allowancesAsAccepted(tx, offer));
  await setReservations(tx, [
    { offer, minor: Math.min(Number(offer.maxMinor), Number(offer.heldMinor) + room), count: 1 },
  ]);
  await tx.offerStep.deleteMany({ where: { offerId: offer.id, state: { in: ["REDEEMED", "EXPIRED"] } } });
  await tx.offer.update({ where: { id: offer.id }, data: { state: "ACCEPTED", expiresAt } });
}

/** Whether the offer's membership proof has been neither withdrawn nor replaced by one that was presented later. */
async function isMembershipCurrent(tx: Transaction, { id, proofId, shopperId }: Offer): Promise<boolean> {
  const laterBenefits = { shopperId, id: { gt: id }, AND: [{ proofId: { not: null } }, { proofId: { not: proofId } }] };
  return (
    (await tx.membershipProof.count({ where: { id: proofId ?? "", withdrawn: true } })) === 0 &&
    (await tx.offer.count({ where: laterBenefits })) === 0
  );
}

/** Removes voided redemptions from the dashboards. Call this before the offers' steps are deleted. */
async function untallyRedemptions(tx: Transaction, offerIds: readonly string[]): Promise<void> {
  if (offerIds.length === 0) return;
  await tx.$executeRaw`
    WITH not_yet_counted AS (
      -- Happening is the table of pending metrics. A redemption that is still there is simply deleted.
      DELETE FROM "Happening" WHERE kind = 'REDEEMED' AND "refId" = ANY(${offerIds}::text[]) RETURNING "refId"
    )
    -- Every other redemption has been counted, so queue a metric that subtracts it, with a copy of its step.
    INSERT INTO "Happening" (kind, "refId", step)
    SELECT 'UNREDEEMED', "offerId", to_jsonb(step) FROM "OfferStep" AS step
    WHERE "offerId" = ANY(${offerIds}::text[]) AND state = 'REDEEMED' AND "offerId" NOT IN (TABLE not_yet_counted)`;
}
