import { withConnection } from "../platform/database/connect.ts";
import { type Demo, startDemo } from "../scripts/scratch-demo.ts";
import { startScratchPostgres } from "../scripts/scratch-postgres.ts";
import type { Parts } from "./measure.ts";

export interface OpenDemo extends Demo {
  databaseUrl: string;
  /** Runs statements on a subgraph's database, to fill it faster than the API could. */
  sql(subgraph: string, text: string): Promise<Record<string, unknown>[]>;
}

/** A demo on a PostgreSQL server that the benchmark can reach too. */
export async function startOpenDemo(
  parts: Parts,
  settings: string[] = [],
  env: NodeJS.ProcessEnv = {},
): Promise<OpenDemo> {
  const { url } = parts.add(await startScratchPostgres());
  const demo = await startDemo(parts, ["--database-url", url, "--demo-history-days", "0", ...settings], env);
  const sql: OpenDemo["sql"] = (subgraph, text) =>
    withConnection(new URL(`/aislewise_${subgraph}`, url).href, async (client) => (await client.query(text)).rows);
  return { ...demo, databaseUrl: url, sql };
}
