import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { randomSecret } from "../../platform/crypto/secrets.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { startDemo } from "../../scripts/scratch-demo.ts";
import { startScratchPostgres } from "../../scripts/scratch-postgres.ts";

/**
 * Settings that trade safety for speed. No test crashes this server or guesses its passwords, and its many databases
 * exist for only seconds. test/cluster uses realistic settings.
 */
const QUICK = ["fsync = off", "full_page_writes = off", "scram_iterations = 1", "autovacuum = off", "jit = off"];

/**
 * Starts one PostgreSQL server for the whole run, and seeds one demo. Each test file uses its own copy of that demo.
 */
export default async function setup({ provide }) {
  const run = await startAll(async (parts) => {
    const { url } = parts.add(await startScratchPostgres());
    await withConnection(url, async (client) => {
      for (const setting of QUICK) await client.query(`ALTER SYSTEM SET ${setting}`);
      await client.query("SELECT pg_reload_conf()");
    });
    const template = { prefix: "seeded", secret: randomSecret() };
    const seeding = await startAll(async (demo) => {
      const flags = ["--database-url", url, "--database-prefix", template.prefix, "--demo-history-days", "0"];
      const { data } = await startDemo(demo, flags, { AISLEWISE_SECRET: template.secret });
      return { seeded: await readFile(join(data, "demo-seeded.json"), "utf8") };
    });
    await seeding.stop();
    provide("postgresUrl", url);
    provide("template", { ...template, seeded: seeding.seeded });
    return {};
  });
  return () => run.stop();
}
