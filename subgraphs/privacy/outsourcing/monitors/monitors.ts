// Monitors raise an alert when a call agent's behaviour is suspicious, or when a partner is late in deleting data.
import type { AlertKind, Lease, Worker } from "../../../../generated/prisma/privacy/client.ts";
import type { WorkerSuspendInput } from "../../../../generated/schema/privacy.ts";
import { requireFound } from "../../../../platform/errors/refusal.ts";
import { after, HOUR } from "../../../../platform/runtime/clock.ts";
import { raiseAlert } from "../../audit/alerts.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { stagesOf } from "../../vocabulary/stages.ts";
import type { Campaign } from "../work/campaigns.ts";
import { countUnsoldViews } from "../work/reports.ts";

/** Raises an alert if a call agent asks for too many customers in an hour. Returns whether they were suspended. */
export async function monitorLeaseRate({ db, clock }: Runtime, campaign: Campaign, workerId: string): Promise<boolean> {
  const now = clock();
  const worker = await db.worker.findUniqueOrThrow({ where: { id: workerId } });
  const since = new Date(Math.max(Number(after(now, -HOUR)), Number(worker.reinstatedAt)));
  const taken = await db.lease.count({ where: { workerId, campaignId: campaign.id, leasedAt: { gte: since } } });
  if (taken < campaign.maxLeasesPerHour) return false;
  const finding = `asked for more than ${campaign.maxLeasesPerHour} customers within an hour`;
  await db.$transaction((tx) => alertAndSuspend(tx, "RATE_TOO_HIGH", campaign, worker, finding, now));
  return campaign.suspends;
}

/** Runs after a call without a sale. Raises an alert if the call agent saw sensitive data in too many such calls. */
export async function monitorUnsoldViews(
  tx: Transaction,
  campaign: Campaign,
  { workerId, stage }: Lease,
  now: Date,
): Promise<void> {
  if (!stagesOf(campaign).some(({ sensitive }, index) => sensitive && index <= stage)) return;
  const worker = await tx.worker.findUniqueOrThrow({ where: { id: workerId } });
  const unsold = await countUnsoldViews(tx, campaign, { workerId, since: worker.reinstatedAt ?? new Date(0) });
  if (unsold <= campaign.maxUnsoldViews) return;
  await alertAndSuspend(
    tx,
    "VIEWS_WITHOUT_SALE",
    campaign,
    worker,
    `saw data meant for buyers in ${unsold} calls without a sale`,
    now,
  );
}

export async function flagOverdueDeletions({ db, clock }: Runtime): Promise<void> {
  const now = clock();
  const kind = "DELETION_OVERDUE";
  const overdue = await db.workCampaign.findMany({
    where: { deletionConfirmedAt: null, deletionDueAt: { lte: now }, alerts: { none: { kind, closedAt: null } } },
  });
  for (const { id, name } of overdue) {
    await raiseAlert(
      db,
      { kind, campaignId: id, message: `The partner has not confirmed deleting what it got in ${name}.` },
      now,
    );
  }
}

/** Suspends a call agent, or lets them work again. The monitors then count only from that moment. */
export async function suspendWorker(
  { db, clock }: Runtime,
  { workerId: id, suspended }: WorkerSuspendInput,
): Promise<void> {
  const data = suspended ? { suspendedAt: clock() } : { suspendedAt: null, reinstatedAt: clock() };
  requireFound((await db.worker.updateManyAndReturn({ where: { id }, data }))[0], "agent", "workerId");
}

/** The reason that the supervisor gave. Null once the customer has been erased. */
export async function overrideReason({ db }: Runtime, overrideId: string): Promise<string | null> {
  return (await db.override.findUniqueOrThrow({ where: { id: overrideId } })).reason;
}

/** Suspends the call agent only if the campaign has `suspends` set. */
async function alertAndSuspend(
  tx: Transaction,
  kind: AlertKind,
  campaign: Campaign,
  { id, name }: Worker,
  finding: string,
  now: Date,
): Promise<void> {
  if (campaign.suspends) await tx.worker.update({ where: { id }, data: { suspendedAt: now } });
  const message = `${name} ${finding}${campaign.suspends ? ", and was suspended" : ""}.`;
  await raiseAlert(tx, { kind, message, campaignId: campaign.id, workerId: id }, now);
}
