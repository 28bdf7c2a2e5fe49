import type { Campaign } from "../../../../generated/prisma/store/client.ts";
import { byKey, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

export const loadCampaign: Loader<Campaign | null> = sharedLoader(({ sql }) =>
  byKey(
    (campaign) => campaign.id,
    (ids) => sql.$queryRaw<Campaign[]>`SELECT * FROM "Campaign" WHERE id = ANY(${ids})`,
  ),
);
