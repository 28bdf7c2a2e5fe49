import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { placements } from "./placements.ts";
import { contentResolvers } from "./resolvers.ts";

/** Descriptions and specifications of products. */
export const content: Area<Context> = {
  resolvers: [contentResolvers],
  placements,
};
