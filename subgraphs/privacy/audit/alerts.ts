import type { Alert } from "../../../generated/prisma/privacy/client.ts";
import type { WorkerSuspendInput } from "../../../generated/schema/privacy.ts";
import { found } from "../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../runtime.ts";

export type NewAlert = Pick<Alert, "kind" | "message"> &
  Partial<Pick<Alert, "campaignId" | "workerId" | "overrideId" | "agreementId">>;

/** Adds nothing while an alert on the same matter is open. */
export async function raiseAlert(db: Transaction, alert: NewAlert, raisedAt: Date): Promise<void> {
  const openKey = [alert.kind, alert.campaignId ?? alert.agreementId, alert.workerId, alert.overrideId].join(" ");
  await db.alert.createMany({ data: { ...alert, openKey, raisedAt }, skipDuplicates: true });
}

export async function closeAlert({ db, clock }: Runtime, id: string): Promise<Alert> {
  await db.alert.updateMany({ where: { id, closedAt: null }, data: { closedAt: clock(), openKey: null } });
  return found(await db.alert.findUnique({ where: { id } }), "alert", "alertId");
}

export async function suspendWorker(
  { db, clock }: Runtime,
  { workerId: id, suspended }: WorkerSuspendInput,
): Promise<void> {
  const data = suspended ? { suspendedAt: clock() } : { suspendedAt: null, reinstatedAt: clock() };
  found((await db.worker.updateManyAndReturn({ where: { id }, data }))[0], "agent", "workerId");
}
