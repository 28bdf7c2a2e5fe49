import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { grantsUnder } from "./grants/manage.ts";

export const placements: Placements<Context, Placement> = {
  narrowedBy: {
    "Query.grants": grantsUnder,
    "Mutation.grantRegister": grantsUnder,
    "Mutation.grantRevoke": grantsUnder,
  },
};
