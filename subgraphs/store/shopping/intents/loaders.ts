import type { Intent } from "../../../../generated/prisma/store/client.ts";
import { groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";

/** By visit id. The latest intent comes first. */
export const loadIntentsOfVisit: Loader<Intent[]> = sharedLoader(({ db }) =>
  groupedBy(
    (intent) => intent.visitId,
    (ids) => db.intent.findMany({ where: { visitId: { in: ids } }, orderBy: { id: "desc" } }),
  ),
);
