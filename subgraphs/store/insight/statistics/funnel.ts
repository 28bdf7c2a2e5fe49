import { allow } from "../../../../domain/grants/limits.ts";
import { parsePeriod } from "../../../../domain/insight/period.ts";
import { sum } from "../../../../domain/money/shares.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Breakdown } from "../../../../generated/schema/store.ts";
import { type Caller, holds, subcontractorOf } from "../../../../platform/access/caller.ts";
import { fromNoisyFigures } from "../../../../platform/access/noisy.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { groupsOf } from "../../../../platform/runtime/groups.ts";
import { reachableBy } from "../../catalogue/products/reach.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { arranged, chainFunnel, type Funnel, type FunnelQuestion, OTHERS } from "../dashboards/funnel.ts";
import { storesIn } from "../dashboards/scope.ts";
import { type NoisySum, noisyFiguresOf, sumCells, sumTotals, type TotalBreakdown } from "./sums.ts";

const OF_SCANS = Prisma.sql`measure IN ('SCAN', 'BOUGHT', 'HELP')`;

const ALL_TOTALS = ["CAMPAIGN", "PRODUCT", "STORE"] as const;
const regionOf = (storeId: Prisma.Sql): Prisma.Sql => Prisma.sql`(SELECT region FROM "Store" WHERE id = ${storeId})`;

/** A row's key in a cell, its key in a total, and the totals that have it. */
const ROWS: Record<Exclude<Breakdown, "SEGMENT">, [Prisma.Sql, Prisma.Sql, readonly TotalBreakdown[]]> = {
  DAY: [Prisma.sql`day`, Prisma.sql`day`, ALL_TOTALS],
  STORE: [Prisma.sql`"storeId"`, Prisma.sql`key`, ["STORE"]],
  REGION: [regionOf(Prisma.sql`"storeId"`), regionOf(Prisma.sql`key`), ["STORE"]],
  CAMPAIGN: [Prisma.sql`"campaignId"`, Prisma.sql`split_part(key, '/', 1)`, ["CAMPAIGN"]],
  PRODUCT: [Prisma.sql`gtin`, Prisma.sql`key`, ["PRODUCT"]],
};

/** A partner gets the published figures, which have noise. The retailer gets exact ones. */
export function funnelFor(runtime: Runtime, caller: Caller, question: FunnelQuestion): Promise<Funnel> {
  return caller.kind === "PARTNER" ? partnerFunnel(runtime, caller, question) : chainFunnel(runtime, caller, question);
}

export async function partnerFunnel(runtime: Runtime, caller: Caller, question: FunnelQuestion): Promise<Funnel> {
  const { db } = runtime;
  const { filter, by } = question;
  const { from, to } = parsePeriod(filter);
  if (by === "SEGMENT") requireProfileAccess(caller);
  const organizationId = caller.organizationId ?? "";
  const stores = await storesIn(runtime, caller, filter);
  const asked = Prisma.sql`day BETWEEN ${from} AND ${to} AND ${by === "CAMPAIGN" ? Prisma.sql`NOT ${OF_SCANS}` : true}`;
  const narrowings = [
    ...(stores.length < (await db.store.count())
      ? [Prisma.sql`"storeId" = ANY(${stores.map(({ id }) => id)}::text[])`]
      : []),
    ...(await conditionsOfScope(db, caller)),
  ];
  const where = Prisma.join([asked, ...narrowings], " AND ");
  const sumBy = (
    inCell?: Prisma.Sql,
    inTotal?: Prisma.Sql,
    totals: readonly TotalBreakdown[] = ALL_TOTALS,
  ): Promise<NoisySum[]> =>
    narrowings.length > 0
      ? sumCells(db, organizationId, where, inCell)
      : sumTotals(db, organizationId, totals, asked, inTotal);

  const total = await sumBy();
  const sums = by === "SEGMENT" ? await sumSegments(db, organizationId, where, total) : await sumBy(...ROWS[by]);
  const rows = [...groupsOf(sums, ({ key }) => key)].map(([key, own]) => ({ key, figures: noisyFiguresOf(own) }));
  return fromNoisyFigures({ total: noisyFiguresOf(total), rows: await arranged(runtime, question, rows, stores) });
}

function requireProfileAccess(caller: Caller): void {
  if (holds(caller, "PROFILES_READ") && allow(caller.limits, { data: "SEGMENT" }) && !subcontractorOf(caller)) return;
  throw new Denial("FORBIDDEN", "Figures by segment need the partner's own profile access.");
}

/** Scans of the caller's products, and the offers for them of its own company and of those below that. */
async function conditionsOfScope(db: Transaction, caller: Caller): Promise<Prisma.Sql[]> {
  const company = caller.hops.slice(1).findLast(({ inHouse }) => !inHouse);
  const byHolder = company ? [Prisma.sql`(${OF_SCANS} OR ${company.account} = ANY(accounts))`] : [];
  if (caller.limits.every(({ brands, categories }) => !brands && !categories)) return byHolder;
  const gtins = (await db.product.findMany({ where: reachableBy(caller), select: { gtin: true } })).map(
    ({ gtin }) => gtin,
  );
  // An offer for many products has no single one, and is within the limits of whoever made it.
  const own = caller.hops.at(-1)?.account ?? "";
  return [...byHolder, Prisma.sql`(gtin = ANY(${gtins}::text[]) OR gtin = '' AND ${own} = ANY(accounts))`];
}

/** A segment's figure is for all of a partner's cells, so it counts only on days of which the question has them all. */
async function sumSegments(
  db: Transaction,
  organizationId: string,
  where: Prisma.Sql,
  total: readonly NoisySum[],
): Promise<NoisySum[]> {
  const named = await db.$queryRaw<Omit<NoisySum, "most">[]>`
    SELECT key, measure, sum(count)::float8 AS count, 0 AS amount, sum(variance)::float8 AS variance
    FROM "PartnerTotal" JOIN (SELECT day, count(*) AS cells FROM "PartnerCell" WHERE "organizationId" = ${organizationId} AND ${where} GROUP BY day) AS asked USING (day, cells)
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
