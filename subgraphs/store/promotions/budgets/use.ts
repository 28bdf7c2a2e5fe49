import type { Money } from "../../../../domain/money/money.ts";
import type { BudgetPeriod } from "../../../../generated/schema/store.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { localTime } from "../../../../platform/runtime/local-time.ts";
import { timeZonesOf } from "../../catalogue/stores/stores.ts";
import type { Transaction } from "../../runtime.ts";
import type { Campaign } from "../campaigns/lifecycle.ts";
import { campaignKey } from "./allowances.ts";

export interface BudgetUse {
  per: BudgetPeriod;
  day?: string;
  storeId?: string;
  used: Money;
  usedCount: number;
  usedCountMargin: number;
  amount: Money | null;
  count: number | null;
}

export interface Used {
  campaignId: string;
  key: string;
  minor: number;
  count: number;
}

/** How far a campaign's budgets are used: in total, on its latest day, and in each store. */
export function budgetUse(campaign: Campaign, rows: readonly Used[]): BudgetUse[] {
  return (["TOTAL", "DAY", "STORE"] as const).flatMap((per) => {
    const budget = campaign.budgets.find((candidate) => candidate.per === per);
    if (!budget && per !== "TOTAL") return [];
    const prefix = campaignKey(campaign.id, per, "");
    const own = rows.filter(({ key }) => key.startsWith(prefix)).sort((a, b) => b.key.localeCompare(a.key));
    const shown = per === "STORE" && own.length > 0 ? own : [own[0] ?? { key: prefix, minor: 0, count: 0 }];
    return shown.map(({ key, minor, count }) => ({
      per,
      ...(key !== prefix && { [per === "DAY" ? "day" : "storeId"]: key.slice(prefix.length) }),
      used: { minor, currency: campaign.terms.currency },
      usedCount: count,
      usedCountMargin: 0,
      amount: budget?.amount ?? null,
      count: budget?.count ?? null,
    }));
  });
}

export function usedNow(db: Sql, ids: string[]): PromiseLike<Used[]> {
  return db.$queryRaw<Used[]>`
    SELECT split_part(key, '/', 2) AS "campaignId", key, minor::float8, count FROM "Allowance"
    WHERE starts_with(key, 'campaign/') AND split_part(key, '/', 2) = ANY(${ids})`;
}

/**
 * For a partner: what its offers had taken off when the last day ended. Live counters would show it the second in which
 * an offer is accepted, used or given back, and so which offers are one shopper's. The count is left at 0, as it is a statistic.
 */
export async function usedOnPastDays(db: Transaction, ids: string[], now: Date): Promise<Used[]> {
  const [today = ""] = (await timeZonesOf(db)).map((timeZone) => localTime(now, timeZone).date).sort();
  return db.$queryRaw<Used[]>`
    SELECT "campaignId", key, sum(minor)::float8 AS minor, 0 AS count
    FROM (
      SELECT "campaignId", allowances, sum(posting.minor) AS minor FROM "Offer" AS offer JOIN "Posting" AS posting ON "offerId" = offer.id
      WHERE "campaignId" = ANY(${ids}) AND account IN ('STORE', 'PARTNER') AND day < ${today} GROUP BY offer.id
    ) AS spent, unnest(allowances) AS key
    GROUP BY "campaignId", key`;
}
