import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { randomSecret } from "../../platform/crypto/secrets.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { startScratchPostgres } from "../../scripts/scratch-postgres.ts";
import { POSTGRES_CONNECTIONS } from "./workers.ts";

/**
 * Settings that trade safety for speed. No test crashes this server or guesses its passwords, and its many databases
 * exist for only seconds. test/cluster uses realistic settings.
 */
const QUICK = [
  "fsync = off",
  "synchronous_commit = off",
  "full_page_writes = off",
  "scram_iterations = 1",
  "autovacuum = off",
  "jit = off",
];

/** Starts one PostgreSQL server for the whole run. Meanwhile it builds the server, which some tests run as a process. */
export default async function setup({ provide }) {
  // These tests need the pages to exist, but do not look inside them. `npm run test:browser` builds the latest.
  const build = spawn(process.execPath, ["scripts/ready.mjs", existsSync("dist/web") ? "server" : "app"], {
    stdio: "inherit",
  });
  const [postgres, [buildStatus]] = await Promise.all([
    startScratchPostgres(POSTGRES_CONNECTIONS),
    once(build, "exit"),
  ]);
  if (buildStatus !== 0) {
    await postgres.stop();
    throw new Error("The build failed.");
  }
  await withConnection(postgres.url, async (client) => {
    for (const setting of QUICK) await client.query(`ALTER SYSTEM SET ${setting}`);
    await client.query("SELECT pg_reload_conf()");
  });
  provide("postgresUrl", postgres.url);
  provide("secret", randomSecret());
  return () => postgres.stop();
}
