import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { callerResolvers } from "./resolvers.ts";

/** Turns a bearer token into a caller with rights. */
export const callers: Area<Context> = {
  resolvers: [callerResolvers],
};
