// Retries payments and refunds until the bank has answered them.
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { askBank } from "./bank.ts";
import { ASK_AGAIN_AFTER, applyBankAnswer } from "./pay.ts";

const BATCH_SIZE = 20;

export interface UnansweredRequest {
  id: string;
  /** For a refund, the payment that it refunds. Null for a payment. */
  paymentId: string | null;
  minor: number;
  currency: string;
}

/** Claims the payments and refunds that are due by moving their `dueAt` forward, so that other replicas skip them. */
export function claimUnanswered({ db, clock }: Runtime): Promise<UnansweredRequest[]> {
  const now = clock();
  const nextAttemptAt = after(now, ASK_AGAIN_AFTER);
  return db.$queryRaw<UnansweredRequest[]>`
    WITH payments AS (
      UPDATE "Payment" SET "dueAt" = ${nextAttemptAt}
      WHERE id IN (
        SELECT id FROM "Payment" WHERE "dueAt" <= ${now}
        ORDER BY "dueAt" LIMIT ${BATCH_SIZE} FOR NO KEY UPDATE SKIP LOCKED
      ) RETURNING *
    ), refunds AS (
      UPDATE "Repayment" SET "dueAt" = ${nextAttemptAt}
      WHERE id IN (
        SELECT id FROM "Repayment" WHERE "dueAt" <= ${now}
        ORDER BY "dueAt" LIMIT ${BATCH_SIZE} FOR NO KEY UPDATE SKIP LOCKED
      ) RETURNING *
    )
    SELECT id, NULL AS "paymentId", minor::float8, currency FROM payments
    -- A refund has the currency of its payment.
    UNION ALL SELECT refunds.id, "paymentId", refunds.minor::float8, currency
    FROM refunds JOIN "Payment" ON "Payment".id = "paymentId"`;
}

/** For a payment, asks the bank what happened, and never sends it again. A refund is sent again with the same id. */
export async function reconcile(runtime: Runtime, { id, paymentId, ...amount }: UnansweredRequest): Promise<void> {
  if (!paymentId) return applyBankAnswer(runtime, await askBank(runtime, { action: "inquire", id }));
  const { declined, jws } = await askBank(runtime, { action: "refund", id, paymentId, amount });
  await runtime.db.repayment.update({ where: { id }, data: { declined, answer: jws, dueAt: null } });
}

/** Deletes checkouts that were never sent to the bank, a day after they expired. */
export async function pruneAbandonedPayments({ db, clock }: Runtime): Promise<void> {
  await db.$executeRaw`
    WITH dropped AS (
      DELETE FROM "Payment" WHERE state IN ('OPEN', 'CANCELLED') AND "expiresAt" < ${after(clock(), -DAY)} RETURNING id
    )
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM dropped)`;
}
