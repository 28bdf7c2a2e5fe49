import { termsOfProduct } from "../../../../domain/campaigns/selection.ts";
import type { Campaign as Row } from "../../../../generated/prisma/store/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import type { Sql } from "../../../../platform/database/sql.ts";
import { batched } from "../../../../platform/runtime/batch.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import { sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader, Runtime } from "../../runtime.ts";
import { type ScanContext, unmetConditions, withoutStockCondition } from "./conditions.ts";
import { type Campaign, withRule } from "./lifecycle.ts";

/**
 * The launched campaigns of these owners that apply to a scan or a check-in. The caller must still check the conditions
 * on the shopper and, for a partner's campaign, the condition on stock.
 */
export async function applicableCampaigns(
  runtime: Runtime,
  ownerIds: string[],
  scanContext: ScanContext,
  now: Date,
): Promise<Campaign[]> {
  const targets = scanContext.product ? termsOfProduct(scanContext.product) : ["CHECK_IN"];
  // A campaign's last day can end up to two days later in UTC: the store may be west of UTC, and the campaign's hours
  // may run past midnight.
  const endedBefore = after(now, -2 * DAY)
    .toISOString()
    .slice(0, 10);
  const campaigns = await loadLaunchedCampaigns(runtime, { targets, endedBefore });
  return campaigns
    .filter(({ ownerId }) => ownerIds.includes(ownerId))
    .filter((campaign) => {
      const rule = campaign.ownerId === RETAILER ? campaign : withoutStockCondition(campaign);
      return unmetConditions(rule, scanContext).length === 0;
    });
}

const loadLaunchedCampaigns: Loader<Campaign[], { targets: string[]; endedBefore: string }> = sharedLoader(({ sql }) =>
  batched((lookups) => findLaunched(sql, lookups)),
);

/** Uses the index on `targets`, so that campaigns for other products do not slow a scan down. */
async function findLaunched(sql: Sql, lookups: { targets: string[]; endedBefore: string }[]): Promise<Campaign[][]> {
  const [earliest] = lookups.map(({ endedBefore }) => endedBefore).sort();
  const allTargets = [...new Set(lookups.flatMap(({ targets }) => targets))];
  const rows = await sql.$queryRaw<Row[]>`
    SELECT * FROM (
      -- OFFSET 0 stops the planner from merging this with the outer query, and so from choosing another index.
      SELECT * FROM "Campaign" WHERE targets && ${allTargets}::text[] OFFSET 0
    ) AS targeted
    WHERE status = 'LAUNCHED' AND "lastDay" >= ${earliest} ORDER BY id`;
  const campaigns = rows.map(withRule);
  return lookups.map(({ targets }) =>
    campaigns.filter((campaign) => campaign.targets.some((target) => targets.includes(target))),
  );
}
