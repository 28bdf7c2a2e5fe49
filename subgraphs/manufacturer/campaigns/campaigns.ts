import type { CampaignInput } from "../../../generated/schema/manufacturer.ts";
import {
  type CampaignWithRule,
  parseRule,
  type Scan,
  targetsOfRule,
  targetsOfScan,
  withRule,
} from "../../../platform/campaigns/rule.ts";
import { found } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";

export async function createCampaign(
  { db }: Runtime,
  holderId: string,
  input: CampaignInput,
): Promise<CampaignWithRule> {
  const rule = parseRule(input);
  return withRule(await db.brandCampaign.create({ data: { holderId, rule, targets: targetsOfRule(rule) } }));
}

export async function endCampaign({ db, clock }: Runtime, holderId: string, id: string): Promise<CampaignWithRule> {
  await db.brandCampaign.updateMany({ where: { id, holderId, endedAt: null }, data: { endedAt: clock() } });
  return withRule(found(await db.brandCampaign.findFirst({ where: { id, holderId } }), "campaign", "campaignId"));
}

/** The holder's running campaigns on the scanned product or its categories. */
export async function candidatesFor({ db }: Runtime, holderId: string, scan: Scan): Promise<CampaignWithRule[]> {
  const campaigns = await db.brandCampaign.findMany({
    where: { holderId, endedAt: null, targets: { hasSome: targetsOfScan(scan) } },
    orderBy: { id: "asc" },
  });
  return campaigns.map(withRule);
}
