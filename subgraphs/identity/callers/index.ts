import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { tokenResolvers } from "./resolvers.ts";

/** Turns a bearer token into a caller with rights. */
export const callers: Area<Context> = {
  resolvers: [tokenResolvers],
};
