import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { placements } from "./placements.ts";
import { shopperResolvers } from "./resolvers.ts";

/** The one way out for personal data. */
export const gate: Area<Context> = {
  resolvers: [shopperResolvers],
  placements,
};
