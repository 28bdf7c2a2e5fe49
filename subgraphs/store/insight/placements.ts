import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { partnerFunnel } from "./statistics/funnel.ts";
import { offerOutcomes, offerTotals } from "./statistics/outcomes.ts";

export const placements: Placements<Context, Placement> = {
  narrowedBy: {
    "Query.funnel": partnerFunnel,
    "Query.scannedNotBought": partnerFunnel,
    "Query.offerOutcomes": offerOutcomes,
    "Query.offerTotals": offerTotals,
  },
};
