import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const sourceRoot = fileURLToPath(new URL("../..", import.meta.url));
// Compiled code runs from dist/, one level below the package.
const packageRoot = existsSync(join(sourceRoot, "package.json")) ? sourceRoot : join(sourceRoot, "..");

/** The path of a file that ships with the package, such as a schema or a migration. */
export function packagePath(...segments: string[]): string {
  return join(packageRoot, ...segments);
}
