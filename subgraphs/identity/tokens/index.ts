import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { startJobs } from "./jobs.ts";

/** Issues and revokes bearer tokens. */
export const tokens: Area<Context> = {
  resolvers: [],
  startJobs,
};
