import { Prisma } from "../../../generated/prisma/store/client.ts";
import type { FunnelFigures, Margins } from "../../../generated/schema/store.ts";
import { shown } from "../../../platform/statistics/counts.ts";
import { figuresOf, type Sum } from "../insight/funnel.ts";
import type { Transaction } from "../runtime.ts";

export interface NoisySum extends Sum {
  variance: number;
  most: number;
}

/**
 * Adds up the cells for which `where` holds, by `key`. Where a day's cells make up a whole total, that stands in for them, and
 * of the ways to do so the one with the least noise is taken. The choice does not look at any count.
 */
export function sumCells(
  db: Transaction,
  organizationId: string,
  where: Prisma.Sql,
  key: Prisma.Sql = Prisma.sql`''::text`,
): Promise<NoisySum[]> {
  return db.$queryRaw<NoisySum[]>`
    WITH cell AS (
      SELECT ${key} AS key, * FROM "PartnerCell" AS cell WHERE "organizationId" = ${organizationId} AND ${where}
    ), part AS (
      SELECT key, day, measure, breakdown, "totalKey", count(*) AS cells, sum(count) AS count, sum(variance) AS variance, sum(most) AS most
      FROM cell, LATERAL (VALUES ('CAMPAIGN', array_to_string("campaignId" || accounts, '/')), ('PRODUCT', gtin), ('STORE', "storeId")) AS way(breakdown, "totalKey")
      WHERE variance > 0 GROUP BY key, day, measure, breakdown, "totalKey"
    ), best AS (
      SELECT DISTINCT ON (part.key, part.day, part.measure) part.key, part.measure, sum(coalesce(total.count, part.count)) AS count, 0 AS amount,
        sum(coalesce(total.variance, part.variance)) AS variance, sum(most) AS most
      FROM part LEFT JOIN "PartnerTotal" AS total ON total."organizationId" = ${organizationId}
        AND (total.breakdown, total.day, total.key, total.measure, total.cells) = (part.breakdown, part.day, "totalKey", part.measure, part.cells)
      GROUP BY part.key, part.day, part.measure, part.breakdown
      ORDER BY part.key, part.day, part.measure, round(sum(coalesce(total.variance, part.variance))::numeric, 6), part.breakdown
    )
    SELECT key, measure, sum(count)::float8 AS count, sum(amount)::float8 AS amount, sum(variance)::float8 AS variance, sum(most)::float8 AS most
    FROM (TABLE best UNION ALL SELECT key, measure, count, amount, variance, most FROM cell WHERE variance = 0) AS figure GROUP BY key, measure`;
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
