import type { Payment } from "../../../generated/prisma/store/client.ts";
import type { CheckoutStartInput } from "../../../generated/schema/store.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { readLabel } from "../../../platform/barcodes/in-store.ts";
import { randomSecret } from "../../../platform/crypto/secrets.ts";
import { once } from "../../../platform/database/idempotency.ts";
import { spend } from "../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { sum } from "../../../platform/money/shares.ts";
import { after, MINUTE } from "../../../platform/runtime/clock.ts";
import { offerSettings } from "../campaigns/settings.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { storeById } from "../stores/stores.ts";
import { keyOf, parseBasket } from "../till/basket.ts";
import { keepOffers, letOffersGo } from "../till/hold.ts";
import { quoteBasket } from "../till/quote.ts";
import { deductionsOf } from "../till/sale.ts";
import { summaryOf } from "../till/summary.ts";
import { keepVisiting } from "../visits/open-visit.ts";
import { lockShopper } from "../visits/start.ts";
import { bankOf } from "./bank.ts";

const TIME_TO_SIGN = 5 * MINUTE;

/** Fixes the final amount of a basket, and holds its offers. The payment is its own till. */
export async function startCheckout(runtime: Runtime, shopper: Caller, input: CheckoutStartInput): Promise<Payment> {
  const { db, settings } = runtime;
  const at = runtime.clock();
  const basket = parseBasket(input);
  const shopperId = shopper.id;
  bankOf(runtime);

  const id = await db.$transaction((tx) =>
    once(tx, { scope: `checkoutStart/${input.visitId}`, key: keyOf(input), input: [shopperId, basket] }, async (id) => {
      await spend(tx, { what: "checkouts", count: settings.scansPerMinute, minutes: 1 }, shopperId, at);
      await lockShopper(tx, shopperId);
      const store = await storeById(
        tx,
        (await keepVisiting(tx, { id: input.visitId, shopperId }, at, settings)).storeId,
      );
      await cancelOpenPayment(tx, shopperId);
      if (await tx.payment.findFirst({ where: { shopperId, state: "PENDING" } }))
        throw new Refusal("PAYMENT_PENDING", "The bank has yet to answer for your last payment. Wait for that first.");

      const quote = await quoteBasket(tx, { store, tillId: id, at }, basket, { lock: true, shopperId });
      // Anyone could make up a label with a smaller weight.
      const { labelLayouts } = await offerSettings(tx);
      const weighed = quote.lines.find(({ gtin }) => gtin.startsWith("9") || readLabel(gtin, labelLayouts));
      if (weighed)
        throw new Refusal("PRODUCT_NOT_PRICED", `${weighed.name} is sold by measure. Pay for it at a till.`, "lines");
      const expiresAt = after(at, TIME_TO_SIGN);
      await keepOffers(tx, quote.claims, { holdId: id, heldBy: id, heldUntil: expiresAt });
      await tx.payment.create({
        data: {
          id,
          shopperId,
          storeId: store.id,
          state: "OPEN",
          minor: sum(quote.lines.map(({ unitMinor, quantity, discount }) => unitMinor * quantity - discount)),
          currency: store.currency,
          salt: randomSecret(),
          summary: summaryOf(quote),
          deductions: deductionsOf(quote).map(({ offer, shares }) => ({ offerId: offer?.id, shares: [...shares] })),
          openedAt: at,
          expiresAt,
        },
      });
    }),
  );
  return db.payment.findUniqueOrThrow({ where: { id } });
}

/** Only what the bank has never heard of can be cancelled. */
export async function cancelOpenPayment(tx: Transaction, shopperId: string): Promise<void> {
  const cancelled = await tx.payment.updateManyAndReturn({
    where: { shopperId, state: "OPEN" },
    data: { state: "CANCELLED" },
  });
  for (const { id } of cancelled) await letOffersGo(tx, id);
}
