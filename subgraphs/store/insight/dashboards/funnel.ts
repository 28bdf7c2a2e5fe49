import { parsePeriod } from "../../../../domain/insight/period.ts";
import { sum } from "../../../../domain/money/shares.ts";
import type { Store } from "../../../../generated/prisma/store/client.ts";
import type { Breakdown, FunnelFigures, FunnelRow, InsightFilter } from "../../../../generated/schema/store.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { groupsOf } from "../../../../platform/runtime/groups.ts";
import { withRule } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime } from "../../runtime.ts";
import { storesIn } from "./scope.ts";
import { tallyPendingMetrics } from "./tally.ts";

const MAX_ROWS = 500;

/** The key under which a partner gets those whose segment it may not know. */
export const OTHERS = "*";

export interface Sum {
  key: string;
  measure: string;
  count: number;
  amount: number;
}

export interface Funnel {
  total: FunnelFigures;
  rows: FunnelRow[];
}

export interface FunnelQuestion {
  filter: InsightFilter;
  by: Breakdown;
  /** Puts first the rows with the most scans that led to no purchase. */
  unbought?: boolean;
}

/** Exact, and up to this moment. */
export async function chainFunnel(runtime: Runtime, caller: Caller, question: FunnelQuestion): Promise<Funnel> {
  const { filter, by } = question;
  const { from, to } = parsePeriod(filter);
  await tallyPendingMetrics(runtime, undefined, 1);
  const stores = await storesIn(runtime, caller, filter);
  const breakdown = by === "DAY" || by === "REGION" ? "STORE" : by;
  const places =
    !filter.storeId && !filter.region && by !== "STORE" && by !== "REGION" ? [""] : stores.map(({ id }) => id);
  const sums = await runtime.db.$queryRaw<Sum[]>`
    SELECT CASE ${by}::text WHEN 'DAY' THEN day WHEN 'STORE' THEN "storeId" WHEN 'REGION' THEN (SELECT region FROM "Store" WHERE id = "storeId") ELSE key END AS key,
      measure, sum(count)::float8 AS count, sum(amount)::float8 AS amount
    FROM "Tally" WHERE "organizationId" = ${RETAILER} AND breakdown = ${breakdown} AND "storeId" = ANY(${places}::text[]) AND day BETWEEN ${from} AND ${to}
    GROUP BY 1, 2`;
  const rows = [...groupsOf(sums, ({ key }) => key)].map(([key, own]) => ({ key, figures: figuresOf(own) }));
  return { total: figuresOf(sums), rows: await arranged(runtime, question, rows, stores) };
}

/** In order, as many as are shown, and with their names. */
export async function arranged(
  runtime: Runtime,
  { by, unbought }: FunnelQuestion,
  all: readonly Omit<FunnelRow, "label">[],
  stores: readonly Store[],
): Promise<FunnelRow[]> {
  const weight = ({ scans, bought, issued }: FunnelFigures): number => (unbought ? scans - bought : scans + issued);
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

export function figuresOf(sums: readonly Sum[]): FunnelFigures {
  const total = (measure: string, part: "count" | "amount"): number =>
    sum(sums.filter((each) => each.measure === measure).map((each) => each[part]));
  const count = (measure: string): number => total(measure, "count");
  const seconds = (measure: string): number | null =>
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
    secondsToIssue: seconds("ISSUED"),
    secondsToView: seconds("VIEWED"),
    secondsToAccept: seconds("ACCEPTED"),
    secondsToRedeem: seconds("REDEEMED"),
    cost: costs.map((measure) => ({ minor: total(measure, "amount"), currency: measure.slice(5) })),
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
