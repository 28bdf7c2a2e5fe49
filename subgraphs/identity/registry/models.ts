// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/identity/client.ts";

export type SubgraphModel = db.Subgraph;
export type SubgraphVersionModel = db.SubgraphVersion & { subgraph: db.Subgraph };
