// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type { RegisteredPerson } from "./public-model.ts";

export type PublicPersonModel = RegisteredPerson;
