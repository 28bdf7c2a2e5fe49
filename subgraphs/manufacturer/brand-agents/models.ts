// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/manufacturer/client.ts";

export type BrandAgentModel = db.Agent;
