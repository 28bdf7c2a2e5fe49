import type { Alert } from "../../../generated/prisma/privacy/client.ts";
import { type Connection, type PageArguments, paginate } from "../../../platform/database/pagination.ts";
import { requireFound } from "../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../runtime.ts";

export type NewAlert = Pick<Alert, "kind" | "message"> &
  Partial<Pick<Alert, "campaignId" | "workerId" | "overrideId" | "agreementId">>;

/** Does nothing if an alert of the same kind, about the same records, is still open. */
export async function raiseAlert(db: Transaction, alert: NewAlert, raisedAt: Date): Promise<void> {
  const openKey = [alert.kind, alert.campaignId ?? alert.agreementId, alert.workerId, alert.overrideId].join(" ");
  await db.alert.createMany({ data: { ...alert, openKey, raisedAt }, skipDuplicates: true });
}

export async function closeAlert({ db, clock }: Runtime, id: string): Promise<Alert> {
  await db.alert.updateMany({ where: { id, closedAt: null }, data: { closedAt: clock(), openKey: null } });
  return requireFound(await db.alert.findUnique({ where: { id } }), "alert", "alertId");
}

/** Lists the alerts, newest first. */
export function listAlerts(
  { db }: Runtime,
  { open, ...args }: PageArguments & { open?: boolean | null },
): Promise<Connection<Alert>> {
  return paginate(args, "id", (page) =>
    db.alert.findMany({ ...page, where: open ? { closedAt: null } : {}, orderBy: { id: "desc" } }),
  );
}
