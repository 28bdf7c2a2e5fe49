import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { vocabularyResolvers } from "./resolvers.ts";

/** The names of data categories, purposes and roles. */
export const vocabulary: Area<Context> = {
  resolvers: [vocabularyResolvers],
};
