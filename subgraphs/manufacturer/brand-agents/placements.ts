import type { Placement } from "../../../domain/grants/scopes.ts";
import type { Agent } from "../../../generated/prisma/manufacturer/client.ts";
import type { Placements } from "../../../platform/access/scope.ts";
import type { Context } from "../context.ts";
import { createBrandAgent, startBrandAgent } from "./enrol.ts";

export const placements: Placements<Context, Placement> = {
  types: {
    BrandAgent: ({ holderId }: Agent) => ({ holders: [holderId] }),
  },
  narrowedBy: {
    "Mutation.brandAgentCreate": createBrandAgent,
    "Mutation.brandAgentStart": startBrandAgent,
  },
};
