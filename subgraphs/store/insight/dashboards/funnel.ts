// The funnel from scans to redemptions: the retailer's exact figures, and the parts that partners' funnels share.

import { parsePeriod } from "../../../../domain/insight/period.ts";
import { sum } from "../../../../domain/money/shares.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import type { Breakdown, FunnelFigures, FunnelRow, InsightFilter } from "../../../../generated/schema/store.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { groupBy } from "../../../../platform/runtime/groups.ts";
import { withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime } from "../../runtime.ts";
import { storesIn } from "./scope.ts";
import { tallyPendingMetrics } from "./tally.ts";

const MAX_ROWS = 500;

/** The row of a partner's funnel that has all shoppers whose segment the partner may not know. */
export const OTHERS = "*";

/** The total of one measure, such as `SCAN` or `COST USD`, for one row of a funnel. */
export interface MeasureSum {
  key: string;
  measure: string;
  count: number;
  /** Minor units for a cost. For a step of an offer, the milliseconds since the step before. */
  amount: number;
}

export interface Funnel {
  total: FunnelFigures;
  rows: FunnelRow[];
}

export interface FunnelQuery {
  filter: InsightFilter;
  by: Breakdown;
  /** Puts first the rows with the most scans that led to no purchase. */
  sortByUnbought?: boolean;
}

/** The retailer's exact figures. It first counts one batch of pending metrics, so that the latest events usually show. */
export async function retailerFunnel(runtime: Runtime, caller: Caller, query: FunnelQuery): Promise<Funnel> {
  const { filter, by } = query;
  const { from, to } = parsePeriod(filter);
  await tallyPendingMetrics(runtime, { maxBatches: 1 });
  const stores = await storesIn(runtime, caller, filter);
  const breakdown = by === "DAY" || by === "REGION" ? "STORE" : by;
  // The totals of all stores together are stored under the store id "".
  const isAllStores = !filter.storeId && !filter.region && by !== "STORE" && by !== "REGION";
  const storeIds = isAllStores ? [""] : stores.map(({ id }) => id);
  const sums = await runtime.db.$queryRaw<MeasureSum[]>`
    SELECT
      CASE ${by}::text
        WHEN 'DAY' THEN day
        WHEN 'STORE' THEN "storeId"
        WHEN 'REGION' THEN (SELECT region FROM "Store" WHERE id = "storeId")
        ELSE key
      END AS key,
      measure, sum(count)::float8 AS count, sum(amount)::float8 AS amount
    FROM "Tally"
    WHERE "organizationId" = ${RETAILER} AND breakdown = ${breakdown} AND "storeId" = ANY(${storeIds}::text[])
      AND day BETWEEN ${from} AND ${to}
    GROUP BY 1, 2`;
  const rows = [...groupBy(sums, ({ key }) => key)].map(([key, rowSums]) => ({ key, figures: figuresOf(rowSums) }));
  return { total: figuresOf(sums), rows: await sortAndLabelRows(runtime, query, rows, stores) };
}

/** Sorts the rows, keeps the first `MAX_ROWS`, and gives each its label. */
export async function sortAndLabelRows(
  runtime: Runtime,
  { by, sortByUnbought }: FunnelQuery,
  all: readonly Omit<FunnelRow, "label">[],
  stores: readonly Store[],
): Promise<FunnelRow[]> {
  const weight = ({ scans, bought, issued }: FunnelFigures): number =>
    sortByUnbought ? scans - bought : scans + issued;
  const rows = all
    .toSorted((a, b) => (by === "DAY" ? 0 : weight(b.figures) - weight(a.figures)) || a.key.localeCompare(b.key))
    .slice(0, MAX_ROWS);
  const labels = await labelsOf(
    runtime,
    by,
    rows.map(({ key }) => key),
    stores,
  );
  return rows.map((row) => ({ ...row, label: labels.get(row.key) ?? row.key }));
}

export function figuresOf(sums: readonly MeasureSum[]): FunnelFigures {
  const total = (measure: string, part: "count" | "amount"): number =>
    sum(sums.filter((each) => each.measure === measure).map((each) => each[part]));
  const count = (measure: string): number => total(measure, "count");
  const meanSeconds = (measure: string): number | null =>
    count(measure) > 0 ? total(measure, "amount") / count(measure) / SECOND : null;
  const costs = [
    ...new Set(sums.map(({ measure }) => measure).filter((measure) => measure.startsWith("COST "))),
  ].sort();
  return {
    scans: count("SCAN"),
    bought: count("BOUGHT"),
    helpRequests: count("HELP"),
    issued: count("ISSUED"),
    viewed: count("VIEWED"),
    accepted: count("ACCEPTED"),
    redeemed: count("REDEEMED"),
    secondsToIssue: meanSeconds("ISSUED"),
    secondsToView: meanSeconds("VIEWED"),
    secondsToAccept: meanSeconds("ACCEPTED"),
    secondsToRedeem: meanSeconds("REDEEMED"),
    cost: costs.map((measure) => ({ minor: total(measure, "amount"), currency: measure.slice("COST ".length) })),
  };
}

async function labelsOf(
  { db }: Runtime,
  by: Breakdown,
  keys: string[],
  stores: readonly Store[],
): Promise<Map<string, string>> {
  const labels = new Map([
    [OTHERS, "All others"],
    ["", { CAMPAIGN: "No campaign", PRODUCT: "No single product" }[by as string] ?? "None"],
  ]);
  if (by === "STORE") for (const { id, name } of stores) labels.set(id, name);
  if (by === "PRODUCT")
    for (const { gtin, name } of await db.product.findMany({ where: { gtin: { in: keys } } })) labels.set(gtin, name);
  if (by === "CAMPAIGN")
    for (const campaign of await db.campaign.findMany({ where: { id: { in: keys } } }))
      labels.set(campaign.id, withRule(campaign).terms.title);
  return labels;
}
