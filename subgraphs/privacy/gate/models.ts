// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type { DataSubject } from "./data-subject.ts";

export type ShopperModel = DataSubject;
export type BriefingModel = DataSubject;
