import type { Worker } from "../../../../generated/prisma/privacy/client.ts";
import { byKey, requestLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../context.ts";
import type { Campaign } from "./campaigns.ts";

export const loadWorkCampaign: Loader<Campaign | null> = requestLoader(({ runtime: { db } }) =>
  byKey(
    (campaign) => campaign.id,
    (ids) => db.workCampaign.findMany({ where: { id: { in: ids } }, include: { agreement: true } }),
  ),
);

export const loadWorker: Loader<Worker | null> = requestLoader(({ runtime: { db } }) =>
  byKey(
    (worker) => worker.id,
    (ids) => db.worker.findMany({ where: { id: { in: ids } } }),
  ),
);
