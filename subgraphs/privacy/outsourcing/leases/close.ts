import type { Lease, LeaseOutcome } from "../../../../generated/prisma/privacy/client.ts";
import { recordChoice } from "../../profile/consent/consent.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { monitorUnsoldViews } from "../monitors/monitors.ts";
import { refusedLeases, type WhichLeases } from "./consent.ts";

const SWEEP_SIZE = 500;

/** Ends a lease, and runs the monitor for calls without a sale. Returns undefined if the lease had already ended. */
export function closeLease(
  { db, clock }: Runtime,
  { id }: Lease,
  outcome: LeaseOutcome,
  order: string | null = null,
): Promise<Lease | undefined> {
  const now = clock();
  return db.$transaction(async (tx) => {
    const [lease] = await tx.lease.updateManyAndReturn({
      where: { id, endedAt: null },
      data: { endedAt: now, outcome, order },
    });
    if (!lease) return undefined;
    const campaign = await tx.workCampaign.findUniqueOrThrow({
      where: { id: lease.campaignId },
      include: { agreement: true },
    });
    if (outcome === "DO_NOT_CALL") await withdrawConsent(tx, lease, now);
    if (outcome !== "SALE") await monitorUnsoldViews(tx, campaign, lease, now);
    return lease;
  });
}

/** Also works if the server has ended the lease meanwhile, because the customer may still be on the line. */
export async function endWithDoNotCall(runtime: Runtime, lease: Lease): Promise<Lease | undefined> {
  const ended = await closeLease(runtime, lease, "DO_NOT_CALL");
  if (ended) return ended;
  return runtime.db.$transaction(async (tx) => {
    const [changed] = await tx.lease.updateManyAndReturn({
      where: { id: lease.id, outcome: { in: ["CUT_OFF", "EXPIRED"] } },
      data: { outcome: "DO_NOT_CALL" },
    });
    if (changed) await withdrawConsent(tx, changed, runtime.clock());
    return changed;
  });
}

async function withdrawConsent(tx: Transaction, { shopperId, campaignId }: Lease, now: Date): Promise<void> {
  if (!shopperId) return;
  const campaign = await tx.workCampaign.findUniqueOrThrow({ where: { id: campaignId } });
  await recordChoice(tx, {
    shopperId,
    purpose: campaign.purpose,
    categories: ["PERSONAL_DATA"],
    audience: "PARTNER",
    audienceId: campaign.organizationId,
    granted: false,
    subcontractors: false,
    madeAt: now,
  });
}

/**
 * Ends the leases that have expired, or that may no longer be used. Their views are already closed, because every
 * request checks this. The function only stores the outcome.
 */
export async function closeDueLeases(runtime: Runtime, workerId?: string): Promise<void> {
  const now = runtime.clock();
  const due = await runtime.db.$queryRaw<Lease[]>`
    SELECT lease.* FROM "Lease" AS lease
    JOIN "WorkCampaign" AS campaign ON campaign.id = "campaignId"
    JOIN "Worker" AS worker ON worker.id = "workerId"
    JOIN "Agreement" AS agreement ON agreement.id = "agreementId"
    LEFT JOIN "Assignment" USING ("campaignId", "workerId")
    WHERE lease."endedAt" IS NULL AND (${workerId === undefined} OR "workerId" = ${workerId ?? ""})
      -- The lease has expired, the campaign has ended, the call agent is suspended or no longer assigned,
      -- or the agreement is suspended.
      AND ("expiresAt" <= ${now} OR "endsAt" <= ${now} OR "suspendedAt" IS NOT NULL OR role IS NULL
        OR cardinality(conflicts) > 0)
    LIMIT ${SWEEP_SIZE}`;
  for (const lease of due) await closeLease(runtime, lease, lease.expiresAt <= now ? "EXPIRED" : "CUT_OFF");
  await cutOffRefused(runtime, { workerId, endedAt: null });
}

/** Ends the leases whose customers no longer consent to the call. Returns whether there were any. */
export async function cutOffRefused(runtime: Runtime, which: WhichLeases): Promise<boolean> {
  const refused = await refusedLeases(runtime, which);
  for (const lease of refused) await closeLease(runtime, lease, "CUT_OFF");
  return refused.length > 0;
}
