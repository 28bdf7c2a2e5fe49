// An import is staged batch by batch, and then stored in one transaction. So a file of any size is all or nothing.
import { v7 as uuid } from "uuid";
import type { ImportFinish, ImportPayload } from "../../generated/schema/types.ts";
import type { Caller } from "../access/caller.ts";
import { ADVISORY_LOCK } from "../database/locks.ts";
import type { Sql } from "../database/sql.ts";
import { orRefusal, Refusal, requireFound } from "../errors/refusal.ts";
import { after, type Clock, DAY, MINUTE } from "../runtime/clock.ts";

const MAX_IMPORT_BATCH = 1000;

export interface ImportInput {
  importId?: string | null;
  rows: readonly unknown[];
  finish?: ImportFinish | null;
}

export interface ImportCounts {
  created: number;
  updated: number;
  unchanged: number;
}

export interface Importer<Tx> {
  kind: string;
  /** Returns, for each row, either the value to stage or the reason why the row is rejected. */
  check(rows: readonly unknown[]): Promise<(object | Refusal)[]>;
  /**
   * Stores the staged rows, which are JSON in `ImportRow.row`. If two rows are for the same record, the one with the
   * higher `position` wins.
   */
  store(tx: Tx, importId: string): Promise<ImportCounts>;
}

interface StagingRuntime<Tx> {
  db: Sql & { $transaction<Result>(work: (tx: Tx) => Promise<Result>, options: { timeout: number }): Promise<Result> };
  clock: Clock;
}

/** Checks and stages one batch of rows. Unless `finish` is `LATER`, it then stores or discards the whole import. */
export async function stageImport<Tx extends Sql>(
  { db, clock }: StagingRuntime<Tx>,
  caller: Caller,
  input: ImportInput,
  importer: Importer<Tx>,
): Promise<Omit<ImportPayload, "userErrors">> {
  if (input.rows.length > MAX_IMPORT_BATCH)
    throw new Refusal("INVALID_INPUT", `Send at most ${MAX_IMPORT_BATCH} rows at a time.`, "rows");
  const importId = input.importId ?? uuid();
  const finish = input.finish ?? "ALL_OR_NOTHING";
  const scope = `${importer.kind}/${caller.id}`;
  const checked = input.rows.length > 0 ? await importer.check(input.rows) : [];
  const rejected = checked.flatMap((row, index) =>
    row instanceof Refusal ? [{ index, code: row.code, message: row.message }] : [],
  );
  const validRowsJson = JSON.stringify(checked.filter((row) => !(row instanceof Refusal)));

  return db.$transaction(
    async (tx) => {
      if (!input.importId)
        await tx.$executeRaw`
          INSERT INTO "Import" (id, scope, "startedAt", rejected) VALUES (${importId}, ${scope}, ${clock()}, 0)`;
      const [openImport] = await tx.$queryRaw<{ rejected: number }[]>`
        UPDATE "Import" SET rejected = rejected + ${rejected.length}
        WHERE id = ${importId} AND scope = ${scope}
        RETURNING rejected`;
      const hasNoRejectedRows = requireFound(openImport, "open import of this kind", "importId").rejected === 0;
      await tx.$executeRaw`
        INSERT INTO "ImportRow" ("importId", row) SELECT ${importId}, jsonb_array_elements(${validRowsJson}::jsonb)`;
      if (finish === "LATER") return { importId, rejected, stored: false };

      const stored = finish === "KEEP_GOOD" || (finish === "ALL_OR_NOTHING" && hasNoRejectedRows);
      if (stored) await tx.$executeRaw`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK.imports})`;
      const counts = stored ? await importer.store(tx, importId) : {};
      await tx.$executeRaw`
        WITH closed AS (DELETE FROM "Import" WHERE id = ${importId})
        DELETE FROM "ImportRow" WHERE "importId" = ${importId}`;
      return { importId, rejected, stored, ...counts };
    },
    { timeout: 30 * MINUTE },
  );
}

/**
 * Applies `read` to each row that is not yet rejected. A refusal replaces its own row, and the other rows are still
 * read.
 */
export function mapValidRows<From, To>(rows: readonly (From | Refusal)[], read: (row: From) => To): (To | Refusal)[] {
  return rows.map((row) => (row instanceof Refusal ? row : orRefusal(() => read(row))));
}

export const validRows = <Row>(rows: readonly (Row | Refusal)[]): Row[] =>
  rows.filter((row): row is Row => !(row instanceof Refusal));

/** Deletes the imports that were started more than a day ago and never finished. */
export async function dropStaleImports(db: Sql, now: Date): Promise<void> {
  await db.$executeRaw`
    WITH stale AS (DELETE FROM "Import" WHERE "startedAt" < ${after(now, -DAY)} RETURNING id)
    DELETE FROM "ImportRow" WHERE "importId" IN (SELECT id FROM stale)`;
}
