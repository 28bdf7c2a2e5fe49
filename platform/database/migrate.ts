import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type pg from "pg";
import { codeOf, messageOf, OperatorError } from "../errors/operator-error.ts";
import { DATA_FORMAT, readFormat, refuseNewerFormat } from "./format.ts";
import { ADVISORY_LOCK, withTableLockRetries } from "./locks.ts";

// `_prisma_migrations` is Prisma's own table, so Prisma's tools can read the state of a database.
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

/** The names of the migrations in a folder with Prisma's layout, oldest first. */
export async function migrationsIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
}

/** Applies any missing migrations, all in one transaction. A lock lets only one replica migrate at a time. */
export async function migrate(client: pg.ClientBase, folder: string): Promise<void> {
  const knownMigrations = await migrationsIn(folder);
  await client.query("SELECT pg_advisory_lock($1)", [ADVISORY_LOCK.migrate]);
  const stored = await readFormat(client);
  refuseNewerFormat(stored, knownMigrations);
  const missing = knownMigrations.filter((name) => !stored.migrations.includes(name));
  if (missing.length > 0 || stored.format < DATA_FORMAT)
    await withTableLockRetries([client], () =>
      applyMigrations(client, folder, { format: DATA_FORMAT, migrations: missing }),
    );
  await client.query("SELECT pg_advisory_unlock($1)", [ADVISORY_LOCK.migrate]);
}

/** Applies the named migrations and records the data format. Call this inside a transaction. */
export async function applyMigrations(
  client: pg.ClientBase,
  folder: string,
  { format, migrations }: { format: number; migrations: readonly string[] },
): Promise<void> {
  await client.query(BOOKKEEPING);
  for (const name of migrations) {
    const sql = await readFile(join(folder, name, "migration.sql"), "utf8");
    await client.query(sql).catch((cause: unknown) => {
      const error = new OperatorError(`The migration ${join(folder, name)} failed: ${messageOf(cause)}.`, { cause });
      // Keeps PostgreSQL's code, because a lock timeout is retried.
      throw Object.assign(error, { code: codeOf(cause) });
    });
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES (gen_random_uuid(), $1, $2, now(), 1)`,
      [createHash("sha256").update(sql).digest("hex"), name],
    );
  }
  await client.query("UPDATE _aislewise SET format = $1", [format]);
}
