import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import type { BankRequest, Decline, instruction } from "../../domain/payments/protocol.ts";
import { epochSeconds } from "../../platform/runtime/clock.ts";
import type { Books, Decision } from "./books.ts";

/** The claims that a phone signed. `device` is the thumbprint of the phone's key. */
export type Signed<Claims> = Claims & { device: string };

type Outcome = Omit<Decision, "payee" | "id">;

const declined = (reason: Decline): Outcome => ({ declined: reason });

/** The bank does not price the basket. It checks that the store's request matches what the shopper signed. */
export function decidePayment(
  books: Books,
  payee: string,
  claim: Extract<BankRequest, { action: "pay" }>,
  order: Signed<z.infer<typeof instruction>> | null,
  now: Date,
): Outcome {
  const payer = order && books.accounts.get(order.account);
  if (!order || !payer?.devices.has(order.device)) return declined("UNREADABLE");
  const { amount } = claim;
  if (!isDeepStrictEqual([order.id, order.payee, order.amount, order.basket], [claim.id, payee, amount, claim.basket]))
    return declined("MISMATCH");
  if (order.exp <= epochSeconds(now)) return declined("EXPIRED");
  if ([payer, books.accounts.get(payee)].some((account) => account?.balance.currency !== amount.currency))
    return declined("WRONG_CURRENCY");
  if (payer.balance.minor < amount.minor) return declined("INSUFFICIENT_FUNDS");
  return { declined: null, transfer: { from: payer.number, to: payee, amount } };
}

/** A refund is allowed even if it overdraws the store's account. */
export function decideRefund(
  books: Books,
  payee: string,
  { paymentId, amount }: Extract<BankRequest, { action: "refund" }>,
): Outcome {
  const { transfer, refunded = 0, refundOf } = books.decisionOn(payee, paymentId) ?? {};
  if (
    !transfer ||
    refundOf ||
    transfer.amount.currency !== amount.currency ||
    refunded + amount.minor > transfer.amount.minor
  )
    return declined("NOT_REFUNDABLE");
  return { declined: null, transfer: { from: payee, to: transfer.from, amount }, refundOf: paymentId };
}
