import type { Caller } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { localTime } from "../../../platform/runtime/local-time.ts";
import { reserve } from "../budgets/allowances.ts";
import { allowancesAsAccepted } from "../offers/respond.ts";
import type { Runtime } from "../runtime.ts";
import { ownStore } from "./basket.ts";
import { lockOffersOf, lockSale, takeBack } from "./refund.ts";
import type { Sale } from "./sale.ts";

/** Undoes a whole sale that was rung up by mistake. Unlike a return, it gives the shopper their offers back. */
export function voidSale({ db, clock }: Runtime, till: Caller, receiptId: string): Promise<Sale> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const sale = await lockSale(tx, receiptId);
    const { id: storeId, timeZone } = await ownStore(tx, till, sale.storeId);
    if (sale.voidedAt) return sale;
    const isToday = localTime(sale.at, timeZone).date === localTime(now, timeZone).date;
    const isCredited = !sale.rebatePending && sale.shares.some(({ rebate }) => rebate);
    if (!isToday || isCredited || sale.lines.some(({ returned }) => returned > 0)) {
      throw new Refusal(
        "STATE_CONFLICT",
        "Only a sale of today, with nothing returned or credited, can be voided. Refund it instead.",
        "receiptId",
      );
    }

    await takeBack(
      tx,
      sale,
      sale.lines.map(({ label, gtin, quantity }) => ({ barcode: label ?? gtin, quantity })),
      storeId,
      now,
    );
    for (const offer of await lockOffersOf(tx, receiptId)) {
      // What the offer did not use was freed at the till, and may have gone to someone else since.
      const isBack = await reserve(tx, offer, await allowancesAsAccepted(tx, offer), Number(offer.maxMinor));
      await tx.offerStep.deleteMany({ where: { offerId: offer.id, state: { in: ["REDEEMED", "EXPIRED"] } } });
      await tx.offer.update({
        where: { id: offer.id },
        data: { state: "ACCEPTED", expiresAt: isBack ? undefined : now },
      });
    }
    await tx.redemption.deleteMany({ where: { receiptId } });
    await tx.receipt.update({ where: { id: receiptId }, data: { voidedAt: now, rebatePending: false } });
    return lockSale(tx, receiptId);
  });
}
