import type { Lease } from "../../../../generated/prisma/privacy/client.ts";
import type { Reconciliation, ReleaseCount, WorkerReport } from "../../../../generated/schema/privacy.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { dataOf, stagesOf } from "../../vocabulary/stages.ts";
import type { Campaign } from "./campaigns.ts";

/** Lists the campaign's leases that ended in a sale, newest first. */
export function listOrders({ db }: Runtime, campaignId: string, args: PageArguments): Promise<Connection<Lease>> {
  return paginate(args, "id", (page) =>
    db.lease.findMany({ ...page, where: { campaignId, outcome: "SALE" }, orderBy: { id: "desc" } }),
  );
}

export function workerReports({ db }: Runtime, campaignId: string): Promise<WorkerReport[]> {
  return db.$queryRaw<WorkerReport[]>`
    SELECT worker.id AS "workerId", name, role, "suspendedAt" IS NOT NULL AS suspended,
      coalesce(calls, 0) AS calls, coalesce(confirmations, 0) AS confirmations
    FROM (SELECT "workerId", role FROM "Assignment" WHERE "campaignId" = ${campaignId}) AS assigned
    -- Includes call agents who have made no call yet, and those who made calls but are no longer assigned.
    FULL JOIN (
      SELECT "workerId", count(*)::int AS calls, count(*) FILTER (WHERE outcome = 'SALE')::int AS confirmations
      FROM "Lease" WHERE "campaignId" = ${campaignId} GROUP BY 1
    ) AS done USING ("workerId")
    JOIN "Worker" AS worker ON worker.id = "workerId"
    ORDER BY name, worker.id`;
}

/**
 * Compares releases of data with the outcomes of calls. Releases are counted from the audit log, not from the stage
 * that each lease reached.
 */
export async function reconcile({ db }: Runtime, campaign: Campaign): Promise<Reconciliation> {
  const campaignId = campaign.id;
  const counted = await db.$queryRaw<ReleaseCount[]>`
    SELECT category, count(DISTINCT lease.id)::int AS calls
    FROM "Lease" AS lease JOIN "AuditRecord" ON "leaseId" = lease.id, unnest(released) AS category
    WHERE lease."campaignId" = ${campaignId} GROUP BY category`;
  const categories = new Set([...dataOf(stagesOf(campaign)), ...counted.map(({ category }) => category)]);
  return {
    calls: await db.lease.count({ where: { campaignId } }),
    sales: await db.lease.count({ where: { campaignId, outcome: "SALE" } }),
    releases: [...categories].map(
      (category) => counted.find((row) => row.category === category) ?? { category, calls: 0 },
    ),
    sensitiveWithoutSale: await countUnsoldViews(db, campaign),
    overrides: await db.override.count({ where: { lease: { campaignId } } }),
  };
}

/** Counts the finished calls without a sale in which the call agent read data that only a sensitive stage shows. */
export async function countUnsoldViews(
  db: Transaction,
  campaign: Campaign,
  by?: { workerId: string; since: Date },
): Promise<number> {
  const stages = stagesOf(campaign);
  const ordinary = dataOf(stages.filter((stage) => !stage.sensitive));
  const sensitive = dataOf(stages).filter((category) => !ordinary.includes(category));
  const [row] = await db.$queryRaw<{ calls: number }[]>`
    SELECT count(*)::int AS calls FROM "Lease" AS lease
    WHERE "campaignId" = ${campaign.id} AND outcome <> 'SALE'
      AND (${by === undefined} OR ("workerId" = ${by?.workerId ?? ""} AND "leasedAt" >= ${by?.since ?? new Date(0)}))
      -- The audit log shows that the call agent read at least one of the sensitive categories.
      AND EXISTS (
        SELECT FROM "AuditRecord" WHERE "leaseId" = lease.id AND operation = 'READ' AND released && ${sensitive}::text[]
      )`;
  return row?.calls ?? 0;
}
