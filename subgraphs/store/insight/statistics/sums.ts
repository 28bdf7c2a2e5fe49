// Adds up published figures. publish-counts.ts explains cells and totals.

import { countForDisplay } from "../../../../domain/statistics/counts.ts";
import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { FunnelFigures, Margins } from "../../../../generated/schema/store.ts";
import type { Transaction } from "../../runtime.ts";
import { figuresOf, type MeasureSum } from "../dashboards/funnel.ts";

export interface NoisySum extends MeasureSum {
  /** Of the noise in `count`. It is 0 for an exact count. */
  variance: number;
  /** The highest that the true count can be, from what the partner already knows. */
  most: number;
}

export const TOTAL_BREAKDOWNS = ["CAMPAIGN", "PRODUCT", "STORE"] as const;

export type TotalBreakdown = (typeof TOTAL_BREAKDOWNS)[number];

const NO_KEY = Prisma.sql`''::text`;

/**
 * Adds up the cells that match `where`, grouped by `key`. If a day's matching cells are exactly those of a published
 * total, it uses that total instead, which has less noise.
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
        -- Groups the noisy cells by the total that they belong to, once for each of the three breakdowns.
        SELECT key, day, measure, breakdown, "totalKey", count(*) AS cells, sum(count) AS count,
          sum(variance) AS variance, sum(most) AS most, sum(carried) AS carried
        FROM cell, LATERAL (
          VALUES ('CAMPAIGN', array_to_string("campaignId" || accounts, '/')), ('PRODUCT', gtin), ('STORE', "storeId")
        ) AS way(breakdown, "totalKey")
        WHERE variance > 0 GROUP BY key, day, measure, breakdown, "totalKey"
      )
      -- A group that has as many cells as its total has all of them, so the total replaces its sum.
      SELECT part.key, part.day, part.measure, part.breakdown, coalesce(total.count, part.count) AS count, 0 AS amount,
        coalesce(total.variance, part.variance) AS variance, part.most, part.carried
      FROM part LEFT JOIN "PartnerTotal" AS total ON total."organizationId" = ${organizationId}
        AND (total.breakdown, total.day, total.key, total.measure, total.cells)
          = (part.breakdown, part.day, "totalKey", part.measure, part.cells)
      -- Exact cells need no total.
      UNION ALL SELECT key, day, measure, '', count, amount, variance, most, carried FROM cell WHERE variance = 0`,
  );
}

/** Like `sumCells`, for a query that can be answered from whole totals. It reads far fewer rows. */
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

/**
 * Adds up the days. Several breakdowns may give the same day's figure, and this takes the one with the least noise. The
 * choice never depends on a count, so it reveals nothing.
 */
function sumDays(db: Transaction, figures: Prisma.Sql): Promise<NoisySum[]> {
  return db.$queryRaw<NoisySum[]>`
    SELECT key, measure, sum(count)::float8 AS count, sum(amount)::float8 AS amount,
      sum(variance)::float8 AS variance,
      -- The upper bound. Offers carried over from earlier days are added for the first day only, to count each once.
      (sum(most) + (array_agg(carried ORDER BY day))[1])::float8 AS most
    FROM (
      -- Sums each breakdown, and keeps the one with the lowest variance for each key, day and measure.
      SELECT DISTINCT ON (key, day, measure) key, day, measure, sum(count) AS count, sum(amount) AS amount,
        sum(variance) AS variance, sum(most) AS most, sum(carried) AS carried
      FROM (${figures}) AS figure GROUP BY key, day, measure, breakdown
      ORDER BY key, day, measure, round(sum(variance)::numeric, 6), breakdown
    ) AS best GROUP BY key, measure ORDER BY key, measure`;
}

/** One measure as a partner sees it, with its margin of error. All of `sums` must have the same key. */
export function shownIn(sums: readonly NoisySum[], measure: string): { value: number; margin: number } {
  const found = sums.find((sum) => sum.measure === measure);
  return found ? countForDisplay(found, found.most) : { value: 0, margin: 0 };
}

/**
 * The funnel's figures, from sums that all have the same key. The times between a shopper's steps are not published.
 */
export function noisyFiguresOf(sums: readonly NoisySum[]): FunnelFigures & { margins: Margins } {
  const figures = figuresOf(sums.map((sum) => ({ ...sum, count: countForDisplay(sum, sum.most).value })));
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
