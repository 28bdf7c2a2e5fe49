// Reports how much of a campaign's budgets has been used.
import type { Money } from "../../../../domain/money/money.ts";
import type { BudgetPeriod } from "../../../../generated/schema/store.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { localTime } from "../../../../platform/runtime/local-time.ts";
import { storeTimeZones } from "../../catalogue/stores/stores.ts";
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

/** What one of a campaign's counters has counted. */
export interface CounterUse {
  campaignId: string;
  key: string;
  minor: number;
  count: number;
}

/** The use of a campaign's budgets: in total, on its latest day, and in each store. The total is always reported. */
export function budgetUse(campaign: Campaign, rows: readonly CounterUse[]): BudgetUse[] {
  return (["TOTAL", "DAY", "STORE"] as const).flatMap((per) => {
    const budget = campaign.budgets.find((candidate) => candidate.per === per);
    if (!budget && per !== "TOTAL") return [];
    const prefix = campaignKey(campaign.id, per, "");
    const counters = rows.filter(({ key }) => key.startsWith(prefix)).sort((a, b) => b.key.localeCompare(a.key));
    const shown =
      per === "STORE" && counters.length > 0 ? counters : [counters[0] ?? { key: prefix, minor: 0, count: 0 }];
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

export function readUsedNow(db: Sql, ids: string[]): PromiseLike<CounterUse[]> {
  return db.$queryRaw<CounterUse[]>`
    SELECT split_part(key, '/', 2) AS "campaignId", key, minor::float8, count FROM "Allowance"
    WHERE starts_with(key, 'campaign/') AND split_part(key, '/', 2) = ANY(${ids})`;
}

/**
 * The figures for a partner: the discounts that its offers had given by the end of the last day that is over in every
 * store. Live counters would show the partner the moment at which an offer is accepted, used or given back, and so
 * which offers belong to one shopper. The count is left at 0, because a partner gets counts only as statistics.
 */
export async function readUsedOnPastDays(db: Transaction, ids: string[], now: Date): Promise<CounterUse[]> {
  const [today = ""] = (await storeTimeZones(db)).map((timeZone) => localTime(now, timeZone).date).sort();
  return db.$queryRaw<CounterUse[]>`
    SELECT "campaignId", key, sum(minor)::float8 AS minor, 0 AS count
    FROM (
      -- What each offer has cost its funders, according to the ledger.
      SELECT "campaignId", allowances, sum(posting.minor) AS minor
      FROM "Offer" AS offer JOIN "Posting" AS posting ON "offerId" = offer.id
      WHERE "campaignId" = ANY(${ids}) AND account IN ('STORE', 'PARTNER') AND day < ${today} GROUP BY offer.id
    ) AS spent, unnest(allowances) AS key
    GROUP BY "campaignId", key`;
}
