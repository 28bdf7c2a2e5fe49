import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { pruneExpired } from "./issue.ts";

/** Issues and revokes bearer tokens. */
export const tokens: Area<Context> = {
  resolvers: [],
  pruners: { "expired tokens": pruneExpired },
};
