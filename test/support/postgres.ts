import { startScratchPostgres } from "../../scripts/scratch-postgres.ts";

/** One PostgreSQL server for the whole run. Each test file makes its own databases in it. */
export default async function setup({ provide }) {
  const postgres = await startScratchPostgres();
  provide("postgresUrl", postgres.url);
  return () => postgres.stop();
}
