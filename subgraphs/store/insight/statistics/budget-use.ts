import { Prisma } from "../../../../generated/prisma/store/client.ts";
import type { BudgetPeriod } from "../../../../generated/schema/store.ts";
import { type Caller, holds } from "../../../../platform/access/caller.ts";
import { fromNoisyFigures } from "../../../../platform/access/noisy.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import { loadBudgetUsedNow, loadBudgetUsedOnPastDays } from "../../promotions/budgets/loaders.ts";
import { type BudgetUse, budgetUse } from "../../promotions/budgets/use.ts";
import type { Campaign } from "../../promotions/campaigns/lifecycle.ts";
import type { Loader, Runtime, Transaction } from "../../runtime.ts";
import { type NoisySum, shownIn, sumCells, sumTotals } from "./sums.ts";

export interface RedemptionsQuestion {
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
  const of = (id: Prisma.Sql): Prisma.Sql => Prisma.sql`measure = 'REDEEMED' AND ${id} = ANY(${ids}::text[])`;
  if (per === "STORE")
    return sumCells(db, organizationId, of(Prisma.sql`"campaignId"`), Prisma.sql`"campaignId" || '/' || "storeId"`);
  const id = Prisma.sql`split_part(key, '/', 1)`;
  return sumTotals(
    db,
    organizationId,
    ["CAMPAIGN"],
    of(id),
    Prisma.sql`${id} || '/' || ${per === "DAY" ? Prisma.sql`day` : ""}`,
  );
}

/** For each question, the campaign's sums under the keys `campaignId/part`. One statement serves a whole list of campaigns. */
export async function redemptionsOf(db: Transaction, questions: RedemptionsQuestion[]): Promise<NoisySum[][]> {
  const batchOf = ({ organizationId, per }: RedemptionsQuestion): string => `${per} ${organizationId}`;
  const answers = new Map<string, NoisySum[]>();
  for (const [batch, { organizationId, per }] of new Map(questions.map((question) => [batchOf(question), question]))) {
    const ids = questions.filter((question) => batchOf(question) === batch).map(({ campaignId }) => campaignId);
    answers.set(batch, await sumRedemptions(db, organizationId, per, ids));
  }
  return questions.map((question) =>
    (answers.get(batchOf(question)) ?? []).filter(({ key }) => key.startsWith(`${question.campaignId}/`)),
  );
}

const loadRedemptions: Loader<NoisySum[], RedemptionsQuestion> = sharedLoader(({ db }) =>
  batched((questions) => redemptionsOf(db, questions)),
);

/** The retailer gets exact, live figures. A partner gets only published ones. */
export async function budgetUseFor(runtime: Runtime, caller: Caller, campaign: Campaign): Promise<BudgetUse[]> {
  if (!holds(caller, "CAMPAIGNS_MANAGE")) return partnerBudgetUse(runtime, campaign);
  return budgetUse(campaign, await loadBudgetUsedNow(runtime, campaign.id));
}

/** The money is exact, for days that are over. The count has noise. */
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
  return fromNoisyFigures(await Promise.all(uses));
}
