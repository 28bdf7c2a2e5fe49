import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { loadCampaign } from "./campaigns/loaders.ts";
import { placeByOwner } from "./partner-limits/ownership.ts";

/** Tells the access check whom a campaign belongs to, so that it can keep a partner to its own campaigns. */
export const placements: Placements<Context, Placement> = {
  ids: {
    campaignId: {
      what: "campaign",
      place: (id, { runtime }) => loadCampaign(runtime, id).then((row) => row && placeByOwner(row)),
    },
  },
  types: { Campaign: placeByOwner },
};
