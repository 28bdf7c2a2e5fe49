import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type pg from "pg";
import { DATA_FORMAT, readFormat, refuseNewer } from "./format.ts";
import { ADVISORY_LOCK, yielding } from "./locks.ts";

// The first is Prisma's own table, so that its tools can read the state of a database.
const BOOKKEEPING = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  );
  CREATE TABLE IF NOT EXISTS _aislewise (format integer NOT NULL, restoring text);
  INSERT INTO _aislewise (format) SELECT 0 WHERE NOT EXISTS (SELECT FROM _aislewise)`;

/** The migrations of a folder in Prisma's layout, in order. */
export async function migrationsIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
}

/** Applies the migrations that a database lacks, all in one transaction. Replicas take turns. */
export async function migrate(client: pg.ClientBase, folder: string): Promise<void> {
  const known = await migrationsIn(folder);
  await client.query("SELECT pg_advisory_lock($1)", [ADVISORY_LOCK.migrate]);
  const stored = await readFormat(client);
  refuseNewer(stored, known);
  const lacking = known.filter((name) => !stored.migrations.includes(name));
  if (lacking.length > 0 || stored.format < DATA_FORMAT)
    await yielding([client], () => applyMigrations(client, folder, { format: DATA_FORMAT, migrations: lacking }));
  await client.query("SELECT pg_advisory_unlock($1)", [ADVISORY_LOCK.migrate]);
}

/** It belongs in a transaction. */
export async function applyMigrations(
  client: pg.ClientBase,
  folder: string,
  { format, migrations }: { format: number; migrations: readonly string[] },
): Promise<void> {
  await client.query(BOOKKEEPING);
  for (const name of migrations) {
    const sql = await readFile(join(folder, name, "migration.sql"), "utf8");
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES (gen_random_uuid(), $1, $2, now(), 1)`,
      [createHash("sha256").update(sql).digest("hex"), name],
    );
  }
  await client.query("UPDATE _aislewise SET format = $1", [format]);
}
