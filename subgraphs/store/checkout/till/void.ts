import { z } from "zod";
import type { Offer } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { localTime } from "../../../../platform/runtime/local-time.ts";
import { hasRoom, hold, lockAllowances, roomIn } from "../../promotions/budgets/allowances.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { allowancesAsAccepted } from "../../shopping/offers/respond.ts";
import { ownStore } from "./basket.ts";
import { everythingIn, planReturn } from "./plan-return.ts";
import { takeBackRebate } from "./rebates.ts";
import { creditOf, lockSale, type Sale, saleById } from "./sale.ts";
import { lockOffersOf, takeBack } from "./take-back.ts";

const endedBenefits = z.record(z.string(), z.coerce.date()).nullable();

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

/** The shopper's row comes first, as a void may take a rebate out of their credit. */
export async function lockForVoid(tx: Transaction, receiptId: string): Promise<Sale> {
  await tx.$executeRaw`SELECT FROM "Shopper" WHERE id = (SELECT "shopperId" FROM "Receipt" WHERE id = ${receiptId}) FOR NO KEY UPDATE`;
  return lockSale(tx, receiptId);
}

/** Gives back all that the sale took, and takes back all that it gave. */
export async function undoSale(tx: Transaction, sale: Sale, now: Date): Promise<void> {
  const receiptId = sale.id;
  if (sale.lines.some(({ returned, measureReturned }) => returned > 0 || measureReturned > 0))
    throw new Refusal(
      "STATE_CONFLICT",
      "Part of this sale has been refunded, so it cannot be voided. Refund the rest.",
      "receiptId",
    );

  const ended = endedBenefits.parse(sale.endedBenefits) ?? {};
  const offers = await tx.$queryRaw<Offer[]>`
    SELECT * FROM "Offer" WHERE id IN (SELECT "offerId" FROM "Redemption" WHERE "receiptId" = ${receiptId} UNION SELECT unnest(${Object.keys(ended)}::text[]))
    ORDER BY id FOR NO KEY UPDATE`;
  await lockAllowances(
    tx,
    offers.flatMap(({ allowances }) => allowances),
  );
  await takeBack(
    tx,
    sale,
    planReturn(sale, everythingIn(sale)),
    { storeId: sale.storeId, credit: creditOf(sale).kept },
    now,
  );
  await takeBackRebate(tx, sale, now);

  const redeemed = await lockOffersOf(tx, receiptId);
  await untallyRedemptions(
    tx,
    redeemed.map(({ id }) => id),
  );
  for (const offer of redeemed) {
    const isOver = offer.proofId !== null && offer.expiresAt > now && !(await isMembershipCurrent(tx, offer));
    await giveBack(tx, offer, isOver ? now : offer.expiresAt);
  }
  for (const offer of offers) {
    const expiresAt = ended[offer.id];
    if (!expiresAt || offer.state === "REDEEMED" || !(await isMembershipCurrent(tx, offer))) continue;
    if (offer.heldCount > 0 || (await hasRoom(tx, await allowancesAsAccepted(tx, offer), 0)))
      await giveBack(tx, offer, expiresAt);
  }
  await tx.redemption.deleteMany({ where: { receiptId } });
  await tx.receipt.update({ where: { id: receiptId }, data: { voidedAt: now, rebatePending: false } });
}

/** What the offer did not use was freed at the till, and may have gone to someone else. It reserves what it still can. */
async function giveBack(tx: Transaction, offer: Offer, expiresAt: Date): Promise<void> {
  const room = await roomIn(tx, await allowancesAsAccepted(tx, offer));
  await hold(tx, [{ offer, minor: Math.min(Number(offer.maxMinor), Number(offer.heldMinor) + room), count: 1 }]);
  await tx.offerStep.deleteMany({ where: { offerId: offer.id, state: { in: ["REDEEMED", "EXPIRED"] } } });
  await tx.offer.update({ where: { id: offer.id }, data: { state: "ACCEPTED", expiresAt } });
}

/** Neither withdrawn, nor replaced by one that the shopper has presented since. */
async function isMembershipCurrent(tx: Transaction, { id, proofId, shopperId }: Offer): Promise<boolean> {
  const later = { shopperId, id: { gt: id }, AND: [{ proofId: { not: null } }, { proofId: { not: proofId } }] };
  return (
    (await tx.membershipProof.count({ where: { id: proofId ?? "", withdrawn: true } })) === 0 &&
    (await tx.offer.count({ where: later })) === 0
  );
}

/** For a void, before it deletes the offers' steps. A redemption that still waits is dropped, and one that has been counted is taken back. */
export async function untallyRedemptions(tx: Transaction, offerIds: readonly string[]): Promise<void> {
  if (offerIds.length === 0) return;
  await tx.$executeRaw`
    WITH waiting AS (DELETE FROM "Happening" WHERE kind = 'REDEEMED' AND "refId" = ANY(${offerIds}::text[]) RETURNING "refId")
    INSERT INTO "Happening" (kind, "refId", step)
    SELECT 'UNREDEEMED', "offerId", to_jsonb(step) FROM "OfferStep" AS step
    WHERE "offerId" = ANY(${offerIds}::text[]) AND state = 'REDEEMED' AND "offerId" NOT IN (TABLE waiting)`;
}
