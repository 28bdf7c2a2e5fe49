import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type pg from "pg";
import { OperatorError } from "../errors/operator-error.ts";
import { ADVISORY_LOCK } from "./locks.ts";

// Prisma's own table, so that its tools can read the state of a database.
const HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

/** Applies the migrations of a folder in Prisma's layout, all in one transaction. Replicas take turns. */
export async function migrate(client: pg.ClientBase, folder: string): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true });
  const known = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);

  await client.query("BEGIN");
  await client.query("SELECT pg_advisory_xact_lock($1)", [ADVISORY_LOCK.migrate]);
  await client.query(HISTORY);
  const { rows } = await client.query<{ name: string }>("SELECT migration_name AS name FROM _prisma_migrations");
  const applied = rows.map((row) => row.name);

  const newer = applied.find((name) => !known.includes(name));
  if (newer)
    throw new OperatorError(`The data was written by a newer Aislewise (migration ${newer}). Upgrade to open it.`);

  for (const name of known.sort().filter((candidate) => !applied.includes(candidate))) {
    const sql = await readFile(join(folder, name, "migration.sql"), "utf8");
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES (gen_random_uuid(), $1, $2, now(), 1)`,
      [createHash("sha256").update(sql).digest("hex"), name],
    );
  }
  await client.query("COMMIT");
}
