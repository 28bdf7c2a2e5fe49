// The demo is seeded once in a run, by the first test that needs it. Each test file then works on a copy of its databases.
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inject } from "vitest";
import { keyRing } from "../../platform/crypto/keys.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { roleUrl } from "../../platform/database/provision.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { readSettings } from "../../server/settings.ts";
import { startServer } from "../../server/start.ts";

const TEMPLATE_PREFIX = "seeded";
const SEEDED_FILE = "demo-seeded.json";

/** The contents of the template's SEEDED_FILE. */
let seeded;

/** Makes four databases with this prefix, and puts into the data folder what a demo needs to start on them. */
export async function copyDemo(prefix, data) {
  const url = inject("postgresUrl");
  seeded ??= withConnection(url, seedOnce);
  await writeFile(join(data, SEEDED_FILE), await seeded);
  await withConnection(url, async (client) => {
    for (const name of SUBGRAPH_NAMES) {
      const original = `${TEMPLATE_PREFIX}_${name}`;
      const copy = `${prefix}_${name}`;
      const { password } = new URL(roleUrl(url, copy, keyRing(inject("secret"))));
      await client.query(`CREATE DATABASE ${copy} TEMPLATE ${original} OWNER ${original} STRATEGY FILE_COPY`);
      await client.query(`CREATE ROLE ${copy} LOGIN PASSWORD '${password}' IN ROLE ${original}`);
    }
  });
}

/** A whole run would otherwise write gigabytes to the disk. */
export function dropCopy(prefix) {
  return withConnection(inject("postgresUrl"), async (client) => {
    for (const name of SUBGRAPH_NAMES) await client.query(`DROP DATABASE IF EXISTS ${prefix}_${name} WITH (FORCE)`);
  });
}

/** The lock makes the other workers wait. It is released when the connection closes. */
async function seedOnce(client) {
  await client.query("SELECT pg_advisory_lock(1); CREATE TABLE IF NOT EXISTS template (seeded text)");
  const [stored] = (await client.query("TABLE template")).rows;
  if (stored) return stored.seeded;

  const data = await mkdtemp(join(tmpdir(), "aislewise-test-"));
  try {
    const settings = {
      demo: true,
      demoHistoryDays: 0,
      data,
      port: 0,
      secret: inject("secret"),
      databaseUrl: inject("postgresUrl"),
      databasePrefix: TEMPLATE_PREFIX,
    };
    await (await startServer(readSettings(settings))).stop();
    const contents = await readFile(join(data, SEEDED_FILE), "utf8");
    await client.query("INSERT INTO template VALUES ($1)", [contents]);
    return contents;
  } finally {
    await rm(data, { recursive: true });
  }
}
