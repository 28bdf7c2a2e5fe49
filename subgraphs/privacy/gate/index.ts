import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { placements } from "./placements.ts";
import { shopperResolvers } from "./resolvers.ts";

/** The privacy gate, which decides and records each release of personal data. */
export const gate: Area<Context> = {
  resolvers: [shopperResolvers],
  placements,
};
