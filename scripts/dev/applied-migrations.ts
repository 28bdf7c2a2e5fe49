// The server applies a migration once, and never looks at its file again. While a migration is being written that is a
// trap, so the development server remembers what each file held when it was applied.
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { migrationDigests } from "../surface.ts";

const recordIn = (dataFolder: string): string => join(dataFolder, "applied-migrations");

export async function recordAppliedMigrations(dataFolder: string, digests: string[]): Promise<void> {
  await writeFile(recordIn(dataFolder), digests.join("\n"));
}

/** A migration that was edited or deleted after this data folder got it, if there is one. */
export async function changedMigration(dataFolder: string): Promise<string | undefined> {
  if (!existsSync(recordIn(dataFolder))) return undefined;
  const applied = (await readFile(recordIn(dataFolder), "utf8")).split("\n");
  const current = await migrationDigests();
  return applied.find((line) => !current.includes(line))?.replace(/^\S+ /, "prisma/");
}
