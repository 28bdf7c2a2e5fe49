// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type { Subject } from "./subject.ts";

export type ShopperModel = Subject;
export type BriefingModel = Subject;
