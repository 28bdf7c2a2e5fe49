import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { BudgetPeriod } from "../../../../generated/schema/store.ts";
import { type Caller, hasRight } from "../../../../platform/access/caller.ts";
import { markAsNoisy } from "../../../../platform/access/noisy.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import { loadBudgetUsedNow, loadBudgetUsedOnPastDays } from "../../promotions/budgets/loaders.ts";
import { type BudgetUse, budgetUse } from "../../promotions/budgets/use.ts";
import type { Campaign } from "../../promotions/campaigns/lifecycle.ts";
import type { Loader, Runtime, Transaction } from "../../runtime.ts";
import { type NoisySum, shownIn, sumCells, sumTotals } from "./sums.ts";

interface RedemptionsQuery {
  organizationId: string;
  campaignId: string;
  per: BudgetPeriod;
}

function sumRedemptions(
  db: Transaction,
  organizationId: string,
  per: BudgetPeriod,
  ids: string[],
): Promise<NoisySum[]> {
  const redeemedIn = (id: Prisma.Sql): Prisma.Sql => Prisma.sql`measure = 'REDEEMED' AND ${id} = ANY(${ids}::text[])`;
  if (per === "STORE")
    return sumCells(
      db,
      organizationId,
      redeemedIn(Prisma.sql`"campaignId"`),
      Prisma.sql`"campaignId" || '/' || "storeId"`,
    );
  const id = Prisma.sql`split_part(key, '/', 1)`;
  return sumTotals(
    db,
    organizationId,
    ["CAMPAIGN"],
    redeemedIn(id),
    Prisma.sql`${id} || '/' || ${per === "DAY" ? Prisma.sql`day` : ""}`,
  );
}

/**
 * For each query, the campaign's redemptions under the keys `campaignId/part`. The part is a day, a store's id, or
 * empty for the whole budget. One statement serves all of a partner's campaigns for one kind of budget.
 */
async function redemptionsOf(db: Transaction, queries: RedemptionsQuery[]): Promise<NoisySum[][]> {
  const batchOf = ({ organizationId, per }: RedemptionsQuery): string => `${per} ${organizationId}`;
  const answers = new Map<string, NoisySum[]>();
  for (const [batch, { organizationId, per }] of new Map(queries.map((query) => [batchOf(query), query]))) {
    const ids = queries.filter((query) => batchOf(query) === batch).map(({ campaignId }) => campaignId);
    answers.set(batch, await sumRedemptions(db, organizationId, per, ids));
  }
  return queries.map((query) =>
    (answers.get(batchOf(query)) ?? []).filter(({ key }) => key.startsWith(`${query.campaignId}/`)),
  );
}

const loadRedemptions: Loader<NoisySum[], RedemptionsQuery> = sharedLoader(({ db }) =>
  batched((queries) => redemptionsOf(db, queries)),
);

/** The retailer gets exact, live figures. A partner gets only published ones. */
export async function budgetUseFor(runtime: Runtime, caller: Caller, campaign: Campaign): Promise<BudgetUse[]> {
  if (!hasRight(caller, "CAMPAIGNS_MANAGE")) return partnerBudgetUse(runtime, campaign);
  return budgetUse(campaign, await loadBudgetUsedNow(runtime, campaign.id));
}

/** The money is exact, but covers only days that are over. The number of redemptions has noise. */
async function partnerBudgetUse(runtime: Runtime, campaign: Campaign): Promise<BudgetUse[]> {
  const { id: campaignId, organizationId } = campaign;
  const uses = budgetUse(campaign, await loadBudgetUsedOnPastDays(runtime, campaignId)).map(async (use) => {
    const key = `${campaignId}/${use.day ?? use.storeId ?? ""}`;
    const sums = await loadRedemptions(runtime, { organizationId, campaignId, per: use.per });
    const { value, margin } = shownIn(
      sums.filter((sum) => sum.key === key),
      "REDEEMED",
    );
    return { ...use, usedCount: Math.min(value, use.count ?? value), usedCountMargin: margin };
  });
  return markAsNoisy(await Promise.all(uses));
}
