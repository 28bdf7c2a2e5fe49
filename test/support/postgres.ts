import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { randomSecret } from "../../platform/crypto/secrets.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { startAll } from "../../platform/runtime/tasks.ts";
import { startDemo } from "../../scripts/scratch-demo.ts";
import { startScratchPostgres } from "../../scripts/scratch-postgres.ts";

/** One PostgreSQL server for the whole run, with one seeded demo. Each test file works on its own copy of that. */
export default async function setup({ provide }) {
  const run = await startAll(async (parts) => {
    const { url } = parts.add(await startScratchPostgres());
    // No test crashes this server, so nothing needs to reach the disk.
    await withConnection(url, async (client) => {
      for (const statement of ["ALTER SYSTEM SET fsync = off", "SELECT pg_reload_conf()"])
        await client.query(statement);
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
