// Dumps and loads a database with plain SQL, because the embedded PostgreSQL has no `pg_dump`.
import pg from "pg";
import { z } from "zod";
import { withTableLockRetries } from "./locks.ts";

const BATCH_SIZE = 500;
const quoted = pg.escapeIdentifier;

/**
 * One part of a dump: a batch of a table's rows, or the value of a sequence. Each row is in PostgreSQL's own text form,
 * which is exact for every type.
 */
export const dumpChunk = z.union([
  z.object({ table: z.string(), rows: z.array(z.string()) }),
  z.object({ sequence: z.string(), value: z.string() }),
]);

export type DumpChunk = z.infer<typeof dumpChunk>;

/** Makes the text form of a row the same on every server, and lets a dump or a load take as long as it needs. */
const DUMP_SESSION_SETTINGS =
  "SET TimeZone = UTC; SET DateStyle = ISO; SET extra_float_digits = 3; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0";

/** Skips the bookkeeping tables, whose names start with an underscore. */
async function tablesOf(client: pg.ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    "SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema() AND tablename !~ '^_' ORDER BY 1",
  );
  return rows.map(({ name }) => name);
}

/**
 * Starts a snapshot on each reader, so that all show their databases at the same instant. This is only true if at most
 * one database can change while the snapshots start. So `writeBlockers` has a second connection to each of the other
 * databases, and blocks writes there for those few milliseconds.
 */
export async function snapshotTogether(
  readers: readonly pg.ClientBase[],
  writeBlockers: readonly pg.ClientBase[],
): Promise<void> {
  await withTableLockRetries(writeBlockers, async () => {
    for (const client of writeBlockers)
      await client.query(`LOCK ${(await tablesOf(client)).map(quoted).join()} IN SHARE MODE`);
    // PostgreSQL takes the snapshot at the first query, which is the reason for the empty SELECT.
    for (const client of readers)
      await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${DUMP_SESSION_SETTINGS}; SELECT`);
  });
}

/** Reads every table and sequence. The client must be in a snapshot, from `snapshotTogether`. */
export async function* dump(client: pg.ClientBase): AsyncGenerator<DumpChunk> {
  for (const table of await tablesOf(client)) {
    await client.query(
      `DECLARE dumped NO SCROLL CURSOR FOR SELECT (stored.*)::text AS text FROM ${quoted(table)} AS stored`,
    );
    for (let more = true; more; ) {
      const { rows } = await client.query<{ text: string }>(`FETCH ${BATCH_SIZE} FROM dumped`);
      if (rows.length > 0) yield { table, rows: rows.map(({ text }) => text) };
      more = rows.length === BATCH_SIZE;
    }
    await client.query("CLOSE dumped");
  }
  const sequences = await client.query<DumpChunk>(
    "SELECT sequencename AS sequence, last_value::text AS value FROM pg_sequences WHERE schemaname = current_schema() AND last_value IS NOT NULL ORDER BY 1",
  );
  yield* sequences.rows;
}

/**
 * Prepares a database for loading a dump. The database must have just been built by the dump's own migrations, and the
 * caller must be in the transaction that will load it.
 *
 * Rows arrive in any order and must not fire triggers, so this drops the foreign keys and disables the triggers. It
 * also deletes any rows that the migrations inserted. Call the returned function after loading, to restore the keys and
 * triggers.
 */
export async function beginLoading(client: pg.ClientBase): Promise<() => Promise<unknown>> {
  const tables = (await tablesOf(client)).map(quoted);
  const { rows: foreignKeys } = await client.query<{ drop: string; add: string }>(`
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
      format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
    FROM pg_constraint WHERE contype = 'f' AND connamespace = current_schema()::regnamespace`);
  const run = (statements: string[]): Promise<unknown> => client.query(statements.join(";"));
  await run([
    DUMP_SESSION_SETTINGS,
    ...foreignKeys.map(({ drop }) => drop),
    ...tables.map((table) => `ALTER TABLE ${table} DISABLE TRIGGER USER; DELETE FROM ${table}`),
  ]);
  return () =>
    run([
      ...foreignKeys.map(({ add }) => add),
      ...tables.map((table) => `ALTER TABLE ${table} ENABLE TRIGGER USER; ANALYZE ${table}`),
    ]);
}

export async function loadChunk(client: pg.ClientBase, chunk: DumpChunk): Promise<void> {
  if ("table" in chunk)
    await client.query(
      `INSERT INTO ${quoted(chunk.table)} SELECT * FROM unnest($1::text[]::${quoted(chunk.table)}[])`,
      [chunk.rows],
    );
  else await client.query("SELECT setval($1, $2)", [quoted(chunk.sequence), chunk.value]);
}
