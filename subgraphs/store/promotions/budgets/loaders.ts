import { groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import type { Used } from "./use.ts";
import { usedNow, usedOnPastDays } from "./use.ts";

/** By campaign id. */
export const loadBudgetUsedNow: Loader<Used[]> = sharedLoader(({ db }) =>
  groupedBy(
    (used) => used.campaignId,
    (ids) => usedNow(db, ids),
  ),
);

/** By campaign id. */
export const loadBudgetUsedOnPastDays: Loader<Used[]> = sharedLoader(({ db, clock }) =>
  groupedBy(
    (used) => used.campaignId,
    (ids) => usedOnPastDays(db, ids, clock()),
  ),
);
