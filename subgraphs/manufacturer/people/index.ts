import { dropStaleImports } from "../../../platform/subgraph/import-staging.ts";
import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { peopleResolvers } from "./resolvers.ts";

/** The people who have registered products with a brand. */
export const people: Area<Context> = {
  resolvers: [peopleResolvers],
  pruners: { "unfinished imports": ({ db, clock }) => dropStaleImports(db, clock()) },
};
