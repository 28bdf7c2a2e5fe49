// What has changed in prisma/ since the last commit. Without git, nothing has.
import { spawnSync } from "node:child_process";

/** The files that match `pattern`, and whose two letters in `git status --porcelain` match `status`. */
function filesWith(status: RegExp, pattern: string): string[] {
  const { stdout } = spawnSync("git", ["status", "--porcelain", "--untracked-files", "--", pattern], {
    encoding: "utf8",
  });
  return (stdout ?? "").split("\n").flatMap((line) => (status.test(line.slice(0, 2)) ? [line.slice(3)] : []));
}

export const uncommittedMigrations = (): string[] => filesWith(/\?\?|A[ M]/, "prisma/*/migrations/*");

export const editedPrismaSchemas = (): string[] => filesWith(/M/, "prisma/*/schema.prisma");
