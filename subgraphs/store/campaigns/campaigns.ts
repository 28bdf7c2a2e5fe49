import type { Campaign, CampaignTrigger } from "../../../generated/prisma/store/client.ts";
import type { CampaignInput } from "../../../generated/schema/store.ts";
import { type CampaignRule, parseRule, targetsOfRule, withRule } from "../../../platform/campaigns/rule.ts";
import { found, Refusal } from "../../../platform/errors/refusal.ts";
import type { Runtime } from "../runtime.ts";

export type ChainCampaign = Campaign & CampaignRule;

export async function createCampaign(
  { db }: Runtime,
  trigger: CampaignTrigger,
  input: CampaignInput,
): Promise<ChainCampaign> {
  const rule = parseRule(input);
  const { products, minPrice, maxPrice } = rule.conditions;
  if (trigger === "CHECK_IN" && (products.length > 0 || minPrice || maxPrice)) {
    throw new Refusal(
      "INVALID_INPUT",
      "An entrance campaign covers categories or the basket, not products or prices.",
      "conditions",
    );
  }
  // No scan finds a campaign without targets.
  const targets = trigger === "SCAN" ? targetsOfRule(rule) : [];
  return withRule(await db.campaign.create({ data: { trigger, rule, targets } }));
}

export async function endCampaign({ db, clock }: Runtime, id: string): Promise<ChainCampaign> {
  await db.campaign.updateMany({ where: { id, endedAt: null }, data: { endedAt: clock() } });
  return withRule(found(await db.campaign.findUnique({ where: { id } }), "campaign", "campaignId"));
}
