import type { Store } from "../../../generated/prisma/store/client.ts";
import type { Breakdown, FunnelFigures, FunnelRow, InsightFilter } from "../../../generated/schema/store.ts";
import { type Caller, CHAIN, holds, subcontractorOf } from "../../../platform/access/caller.ts";
import { allow } from "../../../platform/access/limits.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { toCsv } from "../../../platform/files/csv.ts";
import { OTHERS } from "../../../platform/insight/small-groups.ts";
import { toDecimal } from "../../../platform/money/money.ts";
import { sum } from "../../../platform/money/shares.ts";
import { SECOND } from "../../../platform/runtime/clock.ts";
import { withRule } from "../campaigns/lifecycle.ts";
import { reachableBy } from "../partners/reach.ts";
import type { Runtime } from "../runtime.ts";
import { parsePeriod, storesIn } from "./scope.ts";
import { tallyHappenings } from "./tally.ts";

const MAX_ROWS = 500;

interface Sum {
  key: string;
  measure: string;
  count: number;
  amount: number;
}

export interface Funnel {
  total: FunnelFigures;
  rows: FunnelRow[];
}

/** `unbought` puts first the rows with the most scans that led to no purchase. */
export async function funnelFor(
  runtime: Runtime,
  caller: Caller,
  filter: InsightFilter,
  by: Breakdown,
  unbought = false,
): Promise<Funnel> {
  const { db } = runtime;
  const { from, to } = parsePeriod(filter);
  const organizationId = caller.organizationId ?? "";
  const isChain = organizationId === CHAIN;
  if (isChain) await tallyHappenings(runtime, undefined, 1);
  const stores = await storesIn(runtime, caller, filter);
  const { breakdown, keys } = await reachOf(runtime, caller, by);
  const places =
    isChain && !filter.storeId && !filter.region && by !== "STORE" && by !== "REGION"
      ? [""]
      : stores.map(({ id }) => id);
  const sums = await db.$queryRaw<Sum[]>`
    SELECT CASE ${by}::text WHEN 'DAY' THEN day WHEN 'STORE' THEN "storeId" WHEN 'REGION' THEN "storeId" ELSE key END AS key, measure, sum(count)::float8 AS count, sum(amount)::float8 AS amount
    FROM "Tally" WHERE "organizationId" = ${organizationId} AND breakdown = ${breakdown} AND "storeId" = ANY(${places}::text[]) AND day BETWEEN ${from} AND ${to}
      AND (${keys === null} OR key = ANY(${keys ?? []}::text[]))
    GROUP BY 1, 2`;

  const regions = new Map(stores.map(({ id, region }) => [id, region]));
  const groups = new Map<string, Sum[]>();
  for (const each of sums) {
    const key = by === "REGION" ? (regions.get(each.key) ?? "") : each.key;
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  const weight = ({ scans, bought, issued }: FunnelFigures): number => (unbought ? scans - bought : scans + issued);
  const rows = [...groups]
    .map(([key, own]) => ({ key, figures: figuresOf(own) }))
    .sort((a, b) => (by === "DAY" ? 0 : weight(b.figures) - weight(a.figures)) || a.key.localeCompare(b.key))
    .slice(0, MAX_ROWS);
  const labels = await labelsOf(
    runtime,
    by,
    rows.map(({ key }) => key),
    stores,
  );
  return { total: figuresOf(sums), rows: rows.map((row) => ({ ...row, label: labels.get(row.key) ?? row.key })) };
}

/** Which tallies answer, and which of their keys the caller's grant reaches. Null is all. */
async function reachOf(
  { db }: Runtime,
  caller: Caller,
  by: Breakdown,
): Promise<{ breakdown: string; keys: string[] | null }> {
  const breakdown = by === "DAY" || by === "REGION" ? "STORE" : by;
  if (caller.organizationId === CHAIN) return { breakdown, keys: null };
  const hasAllProducts = caller.limits.every(({ brands, categories }) => !brands && !categories);
  if (
    by === "SEGMENT" &&
    !(
      hasAllProducts &&
      holds(caller, "PROFILES_READ") &&
      allow(caller.limits, { data: "SEGMENT" }) &&
      !subcontractorOf(caller)
    )
  ) {
    throw new Denial("FORBIDDEN", "Figures by segment need the partner's own profile access, for all its products.");
  }
  if (by === "CAMPAIGN" && !(hasAllProducts && caller.hops.length === 1)) {
    return {
      breakdown,
      keys: (await db.campaign.findMany({ where: { ownerId: caller.id }, select: { id: true } })).map(({ id }) => id),
    };
  }
  if (hasAllProducts) return { breakdown, keys: null };
  return {
    breakdown: "PRODUCT",
    keys: (await db.product.findMany({ where: reachableBy(caller), select: { gtin: true } })).map(({ gtin }) => gtin),
  };
}

function figuresOf(sums: readonly Sum[]): FunnelFigures {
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

export function csvOf({ total, rows }: Funnel): string {
  const names = Object.keys(total).filter((name) => name !== "cost") as Exclude<keyof FunnelFigures, "cost">[];
  const currencies = total.cost.map(({ currency }) => currency);
  return toCsv([
    [
      "key",
      "name",
      ...names.map((name) => name.replace(/[A-Z]/g, "_$&").toLowerCase()),
      ...currencies.map((currency) => `cost (${currency})`),
    ],
    ...rows.map(({ key, label, figures }) => [
      key,
      label,
      ...names.map((name) => figures[name]),
      ...currencies.map((currency) => ({
        figure: toDecimal(figures.cost.find((cost) => cost.currency === currency) ?? { minor: 0, currency }),
      })),
    ]),
  ]);
}
