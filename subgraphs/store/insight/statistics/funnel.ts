// A partner's funnel, which is made only from published figures.

import { limitsAllow } from "../../../../domain/grants/limits.ts";
import { parsePeriod } from "../../../../domain/insight/period.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Breakdown } from "../../../../generated/schema/store.ts";
import { type Caller, hasRight, subcontractorOf } from "../../../../platform/access/caller.ts";
import { markAsNoisy } from "../../../../platform/access/noisy.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { groupBy } from "../../../../platform/runtime/groups.ts";
import { whereGrantAllowsProduct } from "../../catalogue/products/reach.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { type Funnel, type FunnelQuery, OTHERS, retailerFunnel, sortAndLabelRows } from "../dashboards/funnel.ts";
import { storesIn } from "../dashboards/scope.ts";
import { type NoisySum, noisyFiguresOf, sumCells, sumTotals, TOTAL_BREAKDOWNS, type TotalBreakdown } from "./sums.ts";

const IS_SCAN_MEASURE = Prisma.sql`measure IN ('SCAN', 'BOUGHT', 'HELP')`;

const regionOf = (storeId: Prisma.Sql): Prisma.Sql => Prisma.sql`(SELECT region FROM "Store" WHERE id = ${storeId})`;

/** How to group published figures into the rows of a funnel. */
interface Grouping {
  /** The SQL for a row's key, in `PartnerCell` and in `PartnerTotal`. Without them, there is one row. */
  keyInCell?: Prisma.Sql;
  keyInTotal?: Prisma.Sql;
  /** The totals from which the rows can be made. */
  totals: readonly TotalBreakdown[];
}

const GROUPINGS: Record<Exclude<Breakdown, "SEGMENT">, Grouping> = {
  DAY: { keyInCell: Prisma.sql`day`, keyInTotal: Prisma.sql`day`, totals: TOTAL_BREAKDOWNS },
  STORE: { keyInCell: Prisma.sql`"storeId"`, keyInTotal: Prisma.sql`key`, totals: ["STORE"] },
  REGION: { keyInCell: regionOf(Prisma.sql`"storeId"`), keyInTotal: regionOf(Prisma.sql`key`), totals: ["STORE"] },
  CAMPAIGN: {
    keyInCell: Prisma.sql`"campaignId"`,
    keyInTotal: Prisma.sql`split_part(key, '/', 1)`,
    totals: ["CAMPAIGN"],
  },
  PRODUCT: { keyInCell: Prisma.sql`gtin`, keyInTotal: Prisma.sql`key`, totals: ["PRODUCT"] },
};

/** A partner gets the published figures, which have noise. The retailer gets exact ones. */
export function funnelFor(runtime: Runtime, caller: Caller, query: FunnelQuery): Promise<Funnel> {
  return caller.kind === "PARTNER" ? partnerFunnel(runtime, caller, query) : retailerFunnel(runtime, caller, query);
}

export async function partnerFunnel(runtime: Runtime, caller: Caller, query: FunnelQuery): Promise<Funnel> {
  const { db } = runtime;
  const { filter, by } = query;
  const { from, to } = parsePeriod(filter);
  if (by === "SEGMENT") requireProfileAccess(caller);
  const organizationId = caller.organizationId ?? "";
  const stores = await storesIn(runtime, caller, filter);
  // Scans belong to no campaign.
  const measures = by === "CAMPAIGN" ? Prisma.sql`NOT ${IS_SCAN_MEASURE}` : true;
  const inPeriod = Prisma.sql`day BETWEEN ${from} AND ${to} AND ${measures}`;
  const isSomeStores = stores.length < (await db.store.count());
  const restrictions = [
    ...(isSomeStores ? [Prisma.sql`"storeId" = ANY(${stores.map(({ id }) => id)}::text[])`] : []),
    ...(await conditionsOfScope(db, caller)),
  ];
  const where = Prisma.join([inPeriod, ...restrictions], " AND ");
  // Totals cover everything of the partner's, so a restricted query must add up cells.
  const sumBy = ({ keyInCell, keyInTotal, totals }: Grouping): Promise<NoisySum[]> =>
    restrictions.length > 0
      ? sumCells(db, organizationId, where, keyInCell)
      : sumTotals(db, organizationId, totals, inPeriod, keyInTotal);

  const total = await sumBy({ totals: TOTAL_BREAKDOWNS });
  const sums = by === "SEGMENT" ? await sumSegments(db, organizationId, where, total) : await sumBy(GROUPINGS[by]);
  const rows = [...groupBy(sums, ({ key }) => key)].map(([key, rowSums]) => ({
    key,
    figures: noisyFiguresOf(rowSums),
  }));
  return markAsNoisy({ total: noisyFiguresOf(total), rows: await sortAndLabelRows(runtime, query, rows, stores) });
}

function requireProfileAccess(caller: Caller): void {
  if (hasRight(caller, "PROFILES_READ") && limitsAllow(caller.limits, { data: "SEGMENT" }) && !subcontractorOf(caller))
    return;
  throw new Denial("FORBIDDEN", "Figures by segment need the partner's own profile access.");
}

/**
 * Restricts cells to what the caller may see: scans of the products in its grants, and offers for those products that
 * its own company or that company's subcontractors made.
 */
async function conditionsOfScope(db: Transaction, caller: Caller): Promise<Prisma.Sql[]> {
  const company = caller.hops.slice(1).findLast(({ inHouse }) => !inHouse);
  const byHolder = company ? [Prisma.sql`(${IS_SCAN_MEASURE} OR ${company.account} = ANY(accounts))`] : [];
  if (caller.limits.every(({ brands, categories }) => !brands && !categories)) return byHolder;
  const gtins = (await db.product.findMany({ where: whereGrantAllowsProduct(caller), select: { gtin: true } })).map(
    ({ gtin }) => gtin,
  );
  // An offer for several products has no GTIN. The caller sees it if the caller, or a holder below it, made it.
  const callerAccount = caller.hops.at(-1)?.account ?? "";
  return [...byHolder, Prisma.sql`(gtin = ANY(${gtins}::text[]) OR gtin = '' AND ${callerAccount} = ANY(accounts))`];
}

/**
 * A segment's total covers all of a partner's cells, so it is used only for days on which the query covers them all
 * too. Whatever the named segments do not account for goes in the row `OTHERS`.
 */
async function sumSegments(
  db: Transaction,
  organizationId: string,
  where: Prisma.Sql,
  total: readonly NoisySum[],
): Promise<NoisySum[]> {
  const named = await db.$queryRaw<Omit<NoisySum, "most">[]>`
    SELECT key, measure, sum(count)::float8 AS count, 0 AS amount, sum(variance)::float8 AS variance
    FROM "PartnerTotal" JOIN (
      SELECT day, count(*) AS cells FROM "PartnerCell" WHERE "organizationId" = ${organizationId} AND ${where}
      GROUP BY day
    ) AS asked USING (day, cells)
    WHERE "organizationId" = ${organizationId} AND breakdown = 'SEGMENT' GROUP BY key, measure`;
  return total.flatMap((all) => {
    const parts = named.filter(({ measure }) => measure === all.measure).map((part) => ({ ...part, most: all.most }));
    const count = all.count - sum(parts.map((part) => part.count));
    return [
      ...parts,
      { ...all, key: OTHERS, count, variance: all.variance + sum(parts.map(({ variance }) => variance)) },
    ];
  });
}
