import type { UpliftArm } from "../../../../generated/prisma/store/client.ts";
import type { CampaignUplift } from "../../../../generated/schema/store.ts";
import { fromNoisyFigures } from "../../../../platform/access/noisy.ts";
import type { Campaign } from "../../promotions/campaigns/lifecycle.ts";
import { describeUplift } from "../dashboards/uplift.ts";

export function partnerUplift(campaign: Campaign, arms: readonly UpliftArm[]): CampaignUplift | null {
  const uplift = describeUplift(
    campaign,
    arms.filter(({ published }) => published),
  );
  return uplift && fromNoisyFigures(uplift);
}
