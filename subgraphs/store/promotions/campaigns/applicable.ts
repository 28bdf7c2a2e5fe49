import { termsOfProduct } from "../../../../domain/campaigns/selection.ts";
import type { Campaign as Row } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader, Runtime } from "../../runtime.ts";
import { type ScanContext, unmetConditions, withoutStock } from "./conditions.ts";
import { type Campaign, withRule } from "./lifecycle.ts";

/** The campaigns of some owners that answer in this setting, if the shopper is right and, for a partner's, the stock. */
export async function campaignsFor(
  runtime: Runtime,
  ownerIds: string[],
  setting: ScanContext,
  now: Date,
): Promise<Campaign[]> {
  const targets = setting.product ? termsOfProduct(setting.product) : ["CHECK_IN"];
  // West of UTC, and with hours past midnight, a campaign's last day can last that long.
  const endedBefore = after(now, -2 * DAY)
    .toISOString()
    .slice(0, 10);
  const campaigns = await loadLaunchedCampaigns(runtime, { targets, endedBefore });
  return campaigns
    .filter(({ ownerId }) => ownerIds.includes(ownerId))
    .filter(
      (campaign) =>
        unmetConditions(campaign.ownerId === RETAILER ? campaign : withoutStock(campaign), setting).length === 0,
    );
}

const loadLaunchedCampaigns: Loader<Campaign[], { targets: string[]; endedBefore: string }> = sharedLoader(({ sql }) =>
  batched((questions) => findLaunched(sql, questions)),
);

/** The index finds those that could apply, however many others there are. */
async function findLaunched(sql: Sql, questions: { targets: string[]; endedBefore: string }[]): Promise<Campaign[][]> {
  const [earliest] = questions.map(({ endedBefore }) => endedBefore).sort();
  const rows = await sql.$queryRaw<Row[]>`
    SELECT * FROM (SELECT * FROM "Campaign" WHERE targets && ${[...new Set(questions.flatMap(({ targets }) => targets))]}::text[] OFFSET 0) AS targeted
    WHERE status = 'LAUNCHED' AND "lastDay" >= ${earliest} ORDER BY id`;
  const campaigns = rows.map(withRule);
  return questions.map(({ targets }) =>
    campaigns.filter((campaign) => campaign.targets.some((target) => targets.includes(target))),
  );
}
