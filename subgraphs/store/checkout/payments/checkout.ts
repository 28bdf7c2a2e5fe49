import { readLabel } from "../../../../domain/barcodes/in-store.ts";
import type { Payment } from "../../../../generated/prisma/store/client.ts";
import type { CheckoutStartInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { randomSecret } from "../../../../platform/crypto/secrets.ts";
import { idempotently } from "../../../../platform/database/idempotency.ts";
import { spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { after, MINUTE } from "../../../../platform/runtime/clock.ts";
import { offerSettings } from "../../catalogue/settings/settings.ts";
import { lockShopper } from "../../customers/shoppers.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { lockAndExtendVisit } from "../../shopping/visits/open-visit.ts";
import { idempotencyKeyOf, parseBasket } from "../till/basket.ts";
import { toStored } from "../till/deductions.ts";
import { holdOffers, releaseOffers } from "../till/hold.ts";
import { totalOfAll } from "../till/line.ts";
import { quoteBasket } from "../till/quote.ts";
import { summaryOf } from "../till/summary.ts";
import { requireBank } from "./bank.ts";

const TIME_TO_SIGN = 5 * MINUTE;

/**
 * Fixes the final amount of a basket that is paid by phone, and holds its offers. The payment's id is also used as the
 * id of the till and of the hold.
 */
export async function startCheckout(runtime: Runtime, shopper: Caller, input: CheckoutStartInput): Promise<Payment> {
  const { db, settings } = runtime;
  const at = runtime.clock();
  const shopperId = shopper.id;
  const visit = await db.visit.findFirst({ where: { id: input.visitId, shopperId }, include: { store: true } });
  requireBank(runtime);
  const { store } = requireFound(visit, "visit", "visitId");
  const basket = parseBasket(input, store);

  const id = await db.$transaction((tx) =>
    idempotently(
      tx,
      {
        scope: `checkoutStart/${input.visitId}`,
        key: idempotencyKeyOf(input),
        input: [shopperId, basket.idempotencyInput],
      },
      async (id) => {
        await spendRateLimit(tx, { what: "checkouts", count: settings.scansPerMinute, minutes: 1 }, shopperId, at);
        await lockShopper(tx, shopperId);
        await lockAndExtendVisit(tx, { id: input.visitId, shopperId }, at, settings);
        await cancelOpenPayment(tx, shopperId);
        if (await tx.payment.findFirst({ where: { shopperId, state: "PENDING" } }))
          throw new Refusal(
            "PAYMENT_PENDING",
            "The bank has yet to answer for your last payment. Wait for that first.",
          );

        const quote = await quoteBasket(tx, { store, tillId: id, at }, basket, { lock: true, shopperId });
        // Products sold by measure must be paid at a till, because anyone could forge a label with a smaller weight.
        const { labelLayouts } = await offerSettings(tx);
        const gtin = quote.lines
          .map((line) => line.gtin ?? "")
          .find((each) => each.startsWith("9") || readLabel(each, labelLayouts));
        const weighed = gtin && (await tx.product.findUnique({ where: { gtin } }));
        if (weighed)
          throw new Refusal("PRODUCT_NOT_PRICED", `${weighed.name} is sold by measure. Pay for it at a till.`, "lines");
        const expiresAt = after(at, TIME_TO_SIGN);
        await holdOffers(tx, quote, { holdId: id, heldBy: id, heldUntil: expiresAt });
        await tx.payment.create({
          data: {
            id,
            shopperId,
            storeId: store.id,
            state: "OPEN",
            minor: totalOfAll(quote.lines),
            currency: store.currency,
            salt: randomSecret(),
            summary: summaryOf(quote),
            deductions: toStored(quote.deductions),
            openedAt: at,
            expiresAt,
          },
        });
      },
    ),
  );
  return db.payment.findUniqueOrThrow({ where: { id } });
}

export function cancelCheckout({ db }: Runtime, shopperId: string): Promise<void> {
  return db.$transaction((tx) => cancelOpenPayment(tx, shopperId));
}

/**
 * Cancels the shopper's open checkout and releases its offers. A payment that was sent to the bank is not cancelled.
 */
export async function cancelOpenPayment(tx: Transaction, shopperId: string): Promise<void> {
  const cancelled = await tx.payment.updateManyAndReturn({
    where: { shopperId, state: "OPEN" },
    data: { state: "CANCELLED" },
  });
  for (const { id } of cancelled) await releaseOffers(tx, id);
}
