// What the bank has not answered is asked again until it has. A replica takes a turn by moving the due time on.
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime } from "../../runtime.ts";
import { askBank } from "./bank.ts";
import { ASK_AGAIN_AFTER, conclude } from "./pay.ts";

const AT_ONCE = 20;

export interface Unanswered {
  id: string;
  /** Set for a refund. */
  paymentId: string | null;
  minor: number;
  currency: string;
}

export function claimUnanswered({ db, clock }: Runtime): Promise<Unanswered[]> {
  const now = clock();
  const next = after(now, ASK_AGAIN_AFTER);
  return db.$queryRaw<Unanswered[]>`
    WITH payments AS (
      UPDATE "Payment" SET "dueAt" = ${next}
      WHERE id IN (SELECT id FROM "Payment" WHERE "dueAt" <= ${now} ORDER BY "dueAt" LIMIT ${AT_ONCE} FOR NO KEY UPDATE SKIP LOCKED) RETURNING *
    ), refunds AS (
      UPDATE "Repayment" SET "dueAt" = ${next}
      WHERE id IN (SELECT id FROM "Repayment" WHERE "dueAt" <= ${now} ORDER BY "dueAt" LIMIT ${AT_ONCE} FOR NO KEY UPDATE SKIP LOCKED) RETURNING *
    )
    SELECT id, NULL AS "paymentId", minor::float8, currency FROM payments
    UNION ALL SELECT refunds.id, "paymentId", refunds.minor::float8, currency FROM refunds JOIN "Payment" ON "Payment".id = "paymentId"`;
}

/** A payment is only asked about. A refund is sent again, under its own id. */
export async function reconcile(runtime: Runtime, { id, paymentId, ...amount }: Unanswered): Promise<void> {
  if (!paymentId) return conclude(runtime, await askBank(runtime, { action: "inquire", id }));
  const { declined, jws } = await askBank(runtime, { action: "refund", id, paymentId, amount });
  await runtime.db.repayment.update({ where: { id }, data: { declined, answer: jws, dueAt: null } });
}

/** Drops the checkouts that never reached the bank. */
export async function dropAbandonedPayments({ db, clock }: Runtime): Promise<void> {
  await db.$executeRaw`
    WITH dropped AS (DELETE FROM "Payment" WHERE state IN ('OPEN', 'CANCELLED') AND "expiresAt" < ${after(clock(), -DAY)} RETURNING id)
    DELETE FROM "IdempotencyKey" WHERE "resultId" IN (SELECT id FROM dropped)`;
}
