import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { loadCampaign } from "./campaigns/loaders.ts";
import { placeByOwner } from "./partner-limits/reach.ts";

export const placements: Placements<Context, Placement> = {
  ids: {
    campaignId: {
      what: "campaign",
      place: (id, { runtime }) => loadCampaign(runtime, id).then((row) => row && placeByOwner(row)),
    },
  },
  types: { Campaign: placeByOwner },
};
