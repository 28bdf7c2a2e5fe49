// `npm run migration -- NAME`: writes a migration for each Prisma schema that differs from the last commit's.
import { spawnSync } from "node:child_process";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { SUBGRAPH_NAMES } from "../platform/runtime/subgraph-names.ts";
import { diffPrismaSchemas } from "./diff-prisma.ts";
import { startScratchPostgres } from "./scratch-postgres.ts";
import { exitWithShortErrors } from "./short-errors.ts";
import { uncommittedMigrations } from "./uncommitted.ts";

exitWithShortErrors();
const [name = ""] = process.argv.slice(2);
if (!/^[a-z][a-z\d_]*$/.test(name)) throw new Error("Name the migration in snake case: npm run migration -- add_stock");
// A second run would start from the last commit again, and so repeat the statements of the first.
const uncommitted = uncommittedMigrations();
if (uncommitted.length > 0)
  throw new Error(`Commit or delete this migration before you write another:\n${uncommitted.join("\n")}`);
const timestamp = new Date().toISOString().replace(/\D/g, "").slice(0, 14);

const postgres = await startScratchPostgres();
try {
  let isAnyWritten = false;
  for (const subgraph of SUBGRAPH_NAMES) {
    const file = `prisma/${subgraph}/schema.prisma`;
    const committed = spawnSync("git", ["show", `HEAD:${file}`], { encoding: "utf8" });
    const before = committed.status === 0 ? committed.stdout : null;
    const sql = await diffPrismaSchemas(before, await readFile(file, "utf8"), postgres.url);
    if (!sql) continue;

    const folder = `prisma/${subgraph}/migrations/${timestamp}_${name}`;
    await mkdir(folder, { recursive: true });
    await writeFile(`${folder}/migration.sql`, sql);
    console.log(`${folder}/migration.sql`);
    isAnyWritten = true;
  }
  if (!isAnyWritten) console.error("No table differs from the last commit, so no migration is needed.");
} finally {
  await postgres.stop();
}
