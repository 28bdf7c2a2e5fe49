import type { UpliftArm } from "../../../../generated/prisma/store/client.ts";
import { groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

/** By campaign id. */
export const loadUpliftArms: Loader<UpliftArm[]> = sharedLoader(({ db }) =>
  groupedBy(
    (arm) => arm.campaignId,
    (ids) => db.upliftArm.findMany({ where: { campaignId: { in: ids } } }),
  ),
);
