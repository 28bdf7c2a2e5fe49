import type { Transaction } from "../../runtime.ts";

/**
 * Records that purchases or segment rules have changed. The job that recomputes segments and recommendations then runs
 * at once.
 */
export async function markPurchasesChanged(tx: Transaction): Promise<void> {
  await tx.scheduledJob.update({ where: { name: "purchases" }, data: { dueAt: new Date(0) } });
}
