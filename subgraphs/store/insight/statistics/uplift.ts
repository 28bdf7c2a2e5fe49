import type { CampaignUplift } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { markAsNoisy } from "../../../../platform/access/noisy.ts";
import type { Campaign } from "../../promotions/campaigns/lifecycle.ts";
import type { Runtime } from "../../runtime.ts";
import { describeUplift } from "../dashboards/uplift.ts";
import { loadUpliftArms } from "./loaders.ts";

/** A partner gets the published figures, which have noise. The retailer gets exact ones. */
export async function upliftFor(runtime: Runtime, caller: Caller, campaign: Campaign): Promise<CampaignUplift | null> {
  const arms = await loadUpliftArms(runtime, campaign.id);
  if (caller.kind !== "PARTNER") {
    const exactArms = arms.filter(({ published }) => !published);
    return describeUplift(campaign, exactArms);
  }
  const publishedArms = arms.filter(({ published }) => published);
  const uplift = describeUplift(campaign, publishedArms);
  return uplift && markAsNoisy(uplift);
}
