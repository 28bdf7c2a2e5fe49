// A database's contents as plain values, by SQL alone: the embedded PostgreSQL comes without `pg_dump`.
import pg from "pg";
import { z } from "zod";
import { yielding } from "./locks.ts";

const BATCH_SIZE = 500;
const id = pg.escapeIdentifier;

/** A row is PostgreSQL's own text for it, which is exact for every type. */
export const piece = z.union([
  z.object({ table: z.string(), rows: z.array(z.string()) }),
  z.object({ sequence: z.string(), value: z.string() }),
]);

export type Piece = z.infer<typeof piece>;

const PORTABLE =
  "SET TimeZone = UTC; SET DateStyle = ISO; SET extra_float_digits = 3; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0";

async function tablesOf(client: pg.ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    "SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema() AND tablename !~ '^_' ORDER BY 1",
  );
  return rows.map(({ name }) => name);
}

/**
 * Gives each reader a snapshot of its database, all of one instant. That holds if at most one of the databases can change
 * meanwhile, so `stillers`, which are second connections to all the others, hold off writers for those few milliseconds.
 */
export async function snapshotTogether(
  readers: readonly pg.ClientBase[],
  stillers: readonly pg.ClientBase[],
): Promise<void> {
  await yielding(stillers, async () => {
    for (const client of stillers) await client.query(`LOCK ${(await tablesOf(client)).map(id).join()} IN SHARE MODE`);
    for (const client of readers)
      await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${PORTABLE}; SELECT`);
  });
}

/** It belongs in a snapshot. */
export async function* dump(client: pg.ClientBase): AsyncGenerator<Piece> {
  for (const table of await tablesOf(client)) {
    await client.query(
      `DECLARE dumped NO SCROLL CURSOR FOR SELECT (stored.*)::text AS text FROM ${id(table)} AS stored`,
    );
    for (let more = true; more; ) {
      const { rows } = await client.query<{ text: string }>(`FETCH ${BATCH_SIZE} FROM dumped`);
      if (rows.length > 0) yield { table, rows: rows.map(({ text }) => text) };
      more = rows.length === BATCH_SIZE;
    }
    await client.query("CLOSE dumped");
  }
  const sequences = await client.query<Piece>(
    "SELECT sequencename AS sequence, last_value::text AS value FROM pg_sequences WHERE schemaname = current_schema() AND last_value IS NOT NULL ORDER BY 1",
  );
  yield* sequences.rows;
}

/**
 * Readies a database that the same migrations have just built, in the transaction that will load it. Rows come in any
 * order and set off nothing, so foreign keys and triggers are away until the returned step puts them back.
 */
export async function beginLoading(client: pg.ClientBase): Promise<() => Promise<unknown>> {
  const tables = (await tablesOf(client)).map(id);
  const { rows: keys } = await client.query<{ drop: string; add: string }>(`
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
      format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
    FROM pg_constraint WHERE contype = 'f' AND connamespace = current_schema()::regnamespace`);
  const run = (statements: string[]): Promise<unknown> => client.query(statements.join(";"));
  await run([
    PORTABLE,
    ...keys.map(({ drop }) => drop),
    ...tables.map((table) => `ALTER TABLE ${table} DISABLE TRIGGER USER; DELETE FROM ${table}`),
  ]);
  return () =>
    run([
      ...keys.map(({ add }) => add),
      ...tables.map((table) => `ALTER TABLE ${table} ENABLE TRIGGER USER; ANALYZE ${table}`),
    ]);
}

export async function load(client: pg.ClientBase, given: Piece): Promise<void> {
  if ("table" in given)
    await client.query(`INSERT INTO ${id(given.table)} SELECT * FROM unnest($1::text[]::${id(given.table)}[])`, [
      given.rows,
    ]);
  else await client.query("SELECT setval($1, $2)", [id(given.sequence), given.value]);
}
