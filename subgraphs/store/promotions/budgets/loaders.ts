import { groupedBy, sharedLoader } from "../../../../platform/subgraph/loaders.ts";
import type { Loader } from "../../runtime.ts";
import type { CounterUse } from "./use.ts";
import { readUsedNow, readUsedOnPastDays } from "./use.ts";

/** By campaign id. */
export const loadBudgetUsedNow: Loader<CounterUse[]> = sharedLoader(({ db }) =>
  groupedBy(
    (used) => used.campaignId,
    (ids) => readUsedNow(db, ids),
  ),
);

/** By campaign id. */
export const loadBudgetUsedOnPastDays: Loader<CounterUse[]> = sharedLoader(({ db, clock }) =>
  groupedBy(
    (used) => used.campaignId,
    (ids) => readUsedOnPastDays(db, ids, clock()),
  ),
);
