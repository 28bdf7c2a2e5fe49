// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../generated/prisma/manufacturer/client.ts";
import type { RegisteredPerson } from "./people/public-model.ts";

export type ProductModel = { gtin: string };
export type BrandAgentModel = db.Agent;
export type PublicPersonModel = RegisteredPerson;
