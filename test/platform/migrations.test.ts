import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { withConnection } from "../../platform/database/connect.ts";
import { migrate } from "../../platform/database/migrate.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { diffPrismaSchemas } from "../../scripts/diff-prisma.ts";
import { emptyDatabase } from "../support/database.ts";

/** All that a Prisma schema can say of a database: partial indexes, views and checks are added by hand. */
const STRUCTURE = `
  SELECT concat_ws(' ', table_name, column_name, udt_name, is_nullable, column_default) AS line
    FROM information_schema.columns WHERE table_schema = 'public' AND table_name IN (SELECT tablename FROM pg_tables WHERE tablename !~ '^_')
  UNION SELECT split_part(indexdef, ' WITH (', 1) FROM pg_indexes WHERE schemaname = 'public' AND indexdef !~ 'WHERE|_prisma'
  UNION SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'
  UNION SELECT enumtypid::regtype || enumlabel FROM pg_enum
  ORDER BY line`;

const structureAfter = async (build) =>
  withConnection(await emptyDatabase(), async (client) => {
    await build(client);
    return (await client.query(STRUCTURE)).rows;
  });

test.each(SUBGRAPH_NAMES)("the migrations of %s build what its Prisma schema says", async (name) => {
  const sql = await diffPrismaSchemas(
    null,
    await readFile(`prisma/${name}/schema.prisma`, "utf8"),
    await emptyDatabase(),
  );
  const migrated = await structureAfter((client) => migrate(client, `prisma/${name}/migrations`));
  expect(migrated.length).toBeGreaterThan(10);
  expect(migrated).toEqual(await structureAfter((client) => client.query(sql)));
});

async function folderOf(...migrations) {
  const folder = await mkdtemp(join(tmpdir(), "aislewise-test-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const [index, sql] of migrations.entries()) {
    await mkdir(join(folder, `${index}_step`));
    await writeFile(join(folder, `${index}_step`, "migration.sql"), sql);
  }
  return folder;
}

test("migrations apply once, all or nothing, and newer data is refused", async () => {
  const url = await emptyDatabase();
  const run = async (...steps) => {
    const folder = await folderOf(...steps);
    return withConnection(url, (client) => migrate(client, folder));
  };
  const rows = async () => (await withConnection(url, (client) => client.query("SELECT n FROM t"))).rows;
  const steps = ["CREATE TABLE t (n int)", "INSERT INTO t VALUES (1)"];

  await Promise.all([run(...steps), run(...steps), run(...steps)]);
  await expect(run(...steps, "INSERT INTO t VALUES (2)", "nonsense")).rejects.toThrow(
    /The migration \S+ failed: syntax error/,
  );
  await expect(run(steps[0])).rejects.toThrow("written by a newer Aislewise");
  expect(await rows()).toEqual([{ n: 1 }]);
});
