import { Prisma } from "../../../generated/prisma/store/client.ts";
import type { BudgetPeriod } from "../../../generated/schema/store.ts";
import { fromNoisyFigures } from "../../../platform/access/noisy.ts";
import { type BudgetUse, budgetUse } from "../budgets/use.ts";
import type { Campaign } from "../campaigns/lifecycle.ts";
import type { Loaders } from "../context.ts";
import type { Transaction } from "../runtime.ts";
import { type NoisySum, shownIn, sumCells } from "./sums.ts";

export interface RedemptionsQuestion {
  organizationId: string;
  campaignId: string;
  per: BudgetPeriod;
}

const PARTS: Record<BudgetPeriod, Prisma.Sql> = {
  TOTAL: Prisma.sql`''`,
  DAY: Prisma.sql`day`,
  STORE: Prisma.sql`"storeId"`,
};

/** For each question, the campaign's sums under the keys `campaignId/part`. One statement serves a whole list of campaigns. */
export async function redemptionsOf(db: Transaction, questions: RedemptionsQuestion[]): Promise<NoisySum[][]> {
  const batchOf = ({ organizationId, per }: RedemptionsQuestion): string => `${per} ${organizationId}`;
  const answers = new Map<string, NoisySum[]>();
  for (const [batch, { organizationId, per }] of new Map(questions.map((question) => [batchOf(question), question]))) {
    const ids = questions.filter((question) => batchOf(question) === batch).map(({ campaignId }) => campaignId);
    const where = Prisma.sql`measure = 'REDEEMED' AND "campaignId" = ANY(${ids}::text[])`;
    answers.set(batch, await sumCells(db, organizationId, where, Prisma.sql`"campaignId" || '/' || ${PARTS[per]}`));
  }
  return questions.map((question) =>
    (answers.get(batchOf(question)) ?? []).filter(({ key }) => key.startsWith(`${question.campaignId}/`)),
  );
}

/** The money is exact, for days that are over. The count has noise. */
export async function partnerBudgetUse(load: Loaders, campaign: Campaign): Promise<BudgetUse[]> {
  const { id: campaignId, organizationId } = campaign;
  const uses = budgetUse(campaign, await load.usedOnPastDays.load(campaignId)).map(async (use) => {
    const key = `${campaignId}/${use.day ?? use.storeId ?? ""}`;
    const sums = await load.redemptions({ organizationId, campaignId, per: use.per });
    const { value, margin } = shownIn(
      sums.filter((sum) => sum.key === key),
      "REDEEMED",
    );
    return { ...use, usedCount: Math.min(value, use.count ?? value), usedCountMargin: margin };
  });
  return fromNoisyFigures(await Promise.all(uses));
}
