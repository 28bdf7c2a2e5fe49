import { z } from "zod";
import { basketDigest } from "../../../../domain/payments/envelope.ts";
import { MAX_ENVELOPE_CHARACTERS } from "../../../../domain/payments/protocol.ts";
import type { Payment } from "../../../../generated/prisma/store/client.ts";
import type { PaymentSubmitInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { after, SECOND } from "../../../../platform/runtime/clock.ts";
import { requireStore } from "../../catalogue/stores/stores.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { areStillHeld, fromStored } from "../till/deductions.ts";
import { lockHeldOffers, releaseOffers } from "../till/hold.ts";
import { totalOf } from "../till/line.ts";
import { recordSale } from "../till/sale.ts";
import { storedSummary } from "../till/summary.ts";
import { askBank, type SignedAnswer } from "./bank.ts";

/** Longer than a call to the bank can take. */
export const ASK_AGAIN_AFTER = 10 * SECOND;
/** A pending payment holds its offers until the bank answers, however long that takes. */
const UNTIL_ANSWERED = new Date("9999-01-01T00:00:00Z");

/** Accepts only encrypted text, so that a faulty client cannot send account details that the store could read. */
export const compactJwe = z
  .string()
  .max(MAX_ENVELOPE_CHARACTERS, `must be at most ${MAX_ENVELOPE_CHARACTERS} characters`)
  .regex(/^[\w-]+(\.[\w-]*){4}$/, "must be a JWE in compact form");

/**
 * Sends a payment to the bank, once. The payment is marked as pending first, so that reconcile.ts asks the bank about
 * it if no answer arrives. The shopper's encrypted instruction is never stored.
 */
export async function submitPayment(runtime: Runtime, shopper: Caller, input: PaymentSubmitInput): Promise<Payment> {
  const { db } = runtime;
  const { paymentId: id } = input;
  const now = runtime.clock();

  // Null if there is nothing to send: the payment has already been submitted, or the basket is free.
  const bankRequest = await db.$transaction(async (tx) => {
    const locked = await lockPayment(tx, id);
    const payment = requireFound(locked?.shopperId === shopper.id ? locked : null, "payment of yours", "paymentId");
    if (payment.state !== "OPEN" && payment.state !== "CANCELLED") return null;
    if (payment.state === "CANCELLED" || payment.expiresAt <= now || !(await isStillHeld(tx, payment)))
      throw new Refusal(
        "HOLD_ENDED",
        "These prices are no longer held, and nothing was charged. Check out again.",
        "paymentId",
      );
    if (payment.minor === 0n) {
      await completePayment(tx, payment, null, now);
      return null;
    }

    const envelope = parseInput(z.object({ instruction: compactJwe }), input).instruction;
    await tx.offer.updateMany({ where: { holdId: id }, data: { heldUntil: UNTIL_ANSWERED } });
    await tx.payment.update({ where: { id }, data: { state: "PENDING", dueAt: after(now, ASK_AGAIN_AFTER) } });
    const { lines } = storedSummary.parse(payment.summary);
    const basket = basketDigest(
      payment.salt,
      lines.map((line) => [line.gtin ?? "", line.quantity, totalOf(line)]),
    );
    return { id, envelope, basket, amount: { minor: Number(payment.minor), currency: payment.currency } };
  });

  if (bankRequest) {
    await askBank(runtime, { action: "pay", ...bankRequest })
      .then((answer) => applyBankAnswer(runtime, answer))
      .catch(async (error: unknown) => {
        runtime.log.warn({ err: error }, "a payment is in doubt, and the bank will be asked about it");
        await db.payment.updateMany({ where: { id, state: "PENDING" }, data: { dueAt: now } });
      });
  }
  return db.payment.findUniqueOrThrow({ where: { id } });
}

/** Ends a pending payment as paid or declined. Only the bank's signed answer can do that. */
export async function applyBankAnswer(
  { db, clock }: Runtime,
  { id, declined, amount, jws }: SignedAnswer,
): Promise<void> {
  await db.$transaction(async (tx) => {
    const payment = await lockPayment(tx, id);
    if (payment?.state !== "PENDING") return;
    if (declined) {
      await releaseOffers(tx, id);
      await tx.payment.update({ where: { id }, data: { state: "DECLINED", declined, answer: jws, dueAt: null } });
      return;
    }
    if (amount?.minor !== Number(payment.minor) || amount.currency !== payment.currency)
      throw new Error("The bank paid another amount than was claimed.");
    await completePayment(tx, payment, jws, clock());
  });
}

/** Records the sale as it was priced at checkout. Its offers have been held since then, so it cannot be refused. */
async function completePayment(
  tx: Transaction,
  { id, shopperId, storeId, summary, deductions: stored }: Payment,
  answer: string | null,
  at: Date,
): Promise<void> {
  const deductions = fromStored(stored, await lockHeldOffers(tx, id));
  const { lines } = storedSummary.parse(summary);
  await recordSale(
    tx,
    { id, store: await requireStore(tx, storeId), shopperId, tillId: id, at, lines, deductions, paidByPhone: true },
    at,
  );
  await releaseOffers(tx, id);
  await tx.payment.update({ where: { id }, data: { state: "PAID", answer, dueAt: null } });
}

/** Locks the shopper before the payment, in the same order as an erasure does. */
async function lockPayment(tx: Transaction, id: string): Promise<Payment | undefined> {
  await tx.$executeRaw`
    SELECT FROM "Shopper" WHERE id = (SELECT "shopperId" FROM "Payment" WHERE id = ${id}) FOR NO KEY UPDATE`;
  return (await tx.$queryRaw<Payment[]>`SELECT * FROM "Payment" WHERE id = ${id} FOR NO KEY UPDATE`)[0];
}

async function isStillHeld(tx: Transaction, { id, deductions }: Payment): Promise<boolean> {
  const offers = (await lockHeldOffers(tx, id)).filter(({ state }) => state === "ACCEPTED");
  const withdrawn = await tx.membershipProof.count({
    where: { id: { in: offers.flatMap(({ proofId }) => proofId ?? []) }, withdrawn: true },
  });
  return withdrawn === 0 && areStillHeld(tx, fromStored(deductions, offers));
}
