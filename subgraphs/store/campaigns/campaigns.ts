import type { CampaignInput } from "../../../generated/schema/store.ts";
import { type CampaignWithRule, parseRule, targetsOfRule, withRule } from "../../../platform/campaigns/rule.ts";
import { found } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";

export async function createCampaign({ db }: Runtime, input: CampaignInput): Promise<CampaignWithRule> {
  const rule = parseRule(input);
  return withRule(await db.campaign.create({ data: { rule, targets: targetsOfRule(rule) } }));
}

export async function endCampaign({ db, clock }: Runtime, id: string): Promise<CampaignWithRule> {
  await db.campaign.updateMany({ where: { id, endedAt: null }, data: { endedAt: clock() } });
  return withRule(found(await db.campaign.findUnique({ where: { id } }), "campaign", "campaignId"));
}
