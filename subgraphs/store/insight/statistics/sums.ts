import { shown } from "../../../../domain/statistics/counts.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { FunnelFigures, Margins } from "../../../../generated/schema/store.ts";
import type { Transaction } from "../../runtime.ts";
import { figuresOf, type Sum } from "../dashboards/funnel.ts";

export interface NoisySum extends Sum {
  variance: number;
  most: number;
}

export type TotalBreakdown = "CAMPAIGN" | "PRODUCT" | "STORE";

const NO_KEY = Prisma.sql`''::text`;

/**
 * Adds up the cells for which `where` holds, by `key`. Where a day's cells make up a whole total, that stands in for them, as
 * it has less noise.
 */
export function sumCells(
  db: Transaction,
  organizationId: string,
  where: Prisma.Sql,
  key = NO_KEY,
): Promise<NoisySum[]> {
  return sumDays(
    db,
    Prisma.sql`
      WITH cell AS (
        SELECT ${key} AS key, * FROM "PartnerCell" WHERE "organizationId" = ${organizationId} AND ${where}
      ), part AS (
        SELECT key, day, measure, breakdown, "totalKey", count(*) AS cells, sum(count) AS count, sum(variance) AS variance, sum(most) AS most, sum(carried) AS carried
        FROM cell, LATERAL (VALUES ('CAMPAIGN', array_to_string("campaignId" || accounts, '/')), ('PRODUCT', gtin), ('STORE', "storeId")) AS way(breakdown, "totalKey")
        WHERE variance > 0 GROUP BY key, day, measure, breakdown, "totalKey"
      )
      SELECT part.key, part.day, part.measure, part.breakdown, coalesce(total.count, part.count) AS count, 0 AS amount,
        coalesce(total.variance, part.variance) AS variance, part.most, part.carried
      FROM part LEFT JOIN "PartnerTotal" AS total ON total."organizationId" = ${organizationId}
        AND (total.breakdown, total.day, total.key, total.measure, total.cells) = (part.breakdown, part.day, "totalKey", part.measure, part.cells)
      UNION ALL SELECT key, day, measure, '', count, amount, variance, most, carried FROM cell WHERE variance = 0`,
  );
}

/** Like `sumCells`, for a question that whole totals answer. It reads far fewer rows. */
export function sumTotals(
  db: Transaction,
  organizationId: string,
  breakdowns: readonly TotalBreakdown[],
  where: Prisma.Sql,
  key = NO_KEY,
): Promise<NoisySum[]> {
  return sumDays(
    db,
    Prisma.sql`
      SELECT ${key} AS key, day, measure, breakdown, count, amount, variance, most, carried FROM "PartnerTotal"
      WHERE "organizationId" = ${organizationId} AND breakdown = ANY(${breakdowns}::text[]) AND ${where}`,
  );
}

/** Of the breakdowns that give a day's figure, takes the one with the least noise. The choice does not look at any count. */
function sumDays(db: Transaction, figures: Prisma.Sql): Promise<NoisySum[]> {
  return db.$queryRaw<NoisySum[]>`
    SELECT key, measure, sum(count)::float8 AS count, sum(amount)::float8 AS amount, sum(variance)::float8 AS variance,
      (sum(most) + (array_agg(carried ORDER BY day))[1])::float8 AS most
    FROM (
      SELECT DISTINCT ON (key, day, measure) key, day, measure, sum(count) AS count, sum(amount) AS amount, sum(variance) AS variance, sum(most) AS most, sum(carried) AS carried
      FROM (${figures}) AS figure GROUP BY key, day, measure, breakdown ORDER BY key, day, measure, round(sum(variance)::numeric, 6), breakdown
    ) AS best GROUP BY key, measure ORDER BY key, measure`;
}

/** One of the measures of one key's sums. */
export function shownIn(sums: readonly NoisySum[], measure: string): { value: number; margin: number } {
  const found = sums.find((sum) => sum.measure === measure);
  return found ? shown(found, found.most) : { value: 0, margin: 0 };
}

/** The figures of one key's sums. Times between a shopper's steps are not published. */
export function noisyFiguresOf(sums: readonly NoisySum[]): FunnelFigures & { margins: Margins } {
  const figures = figuresOf(sums.map((sum) => ({ ...sum, count: shown(sum, sum.most).value })));
  const margin = (measure: string): number => shownIn(sums, measure).margin;
  return {
    ...figures,
    secondsToIssue: margin("ISSUED") === 0 ? figures.secondsToIssue : null,
    secondsToView: null,
    secondsToAccept: null,
    secondsToRedeem: null,
    margins: {
      scans: margin("SCAN"),
      bought: margin("BOUGHT"),
      helpRequests: margin("HELP"),
      issued: margin("ISSUED"),
      viewed: margin("VIEWED"),
      accepted: margin("ACCEPTED"),
      redeemed: margin("REDEEMED"),
    },
  };
}
