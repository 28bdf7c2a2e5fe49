import type { AdviceRequest } from "../../../../generated/prisma/store/client.ts";
import { byKey, groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

export const loadAdviceRequest: Loader<AdviceRequest | null> = sharedLoader(({ db }) =>
  byKey(
    (request) => request.id,
    (ids) => db.adviceRequest.findMany({ where: { id: { in: ids } } }),
  ),
);

/** By visit id. The latest request comes first. */
export const loadAdviceOfVisit: Loader<AdviceRequest[]> = sharedLoader(({ db }) =>
  groupedBy(
    (request) => request.visitId,
    (ids) => db.adviceRequest.findMany({ where: { visitId: { in: ids } }, orderBy: { id: "desc" } }),
  ),
);
