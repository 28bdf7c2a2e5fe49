// Installs and builds whatever is missing or out of date. It is plain JavaScript, as it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = [
  "bench",
  "cli",
  "client",
  "demo",
  "domain",
  "gateway",
  "importer",
  "platform",
  "prisma",
  "schema",
  "scripts",
  "server",
  "subgraphs",
  "web",
];

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Aislewise needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/**
 * Runs `command` unless `stamp` says that it last ran on the same `inputs`.
 * @param {string} doing
 * @param {string} command
 * @param {string[]} inputs
 * @param {string} stamp
 * @returns {void}
 */
function ensure(doing, command, inputs, stamp) {
  const hash = createHash("sha256");
  for (const file of inputs) hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;

  console.error(`${doing}…`);
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, digest);
}

const sources = SOURCES.flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
).filter((file) => statSync(file).isFile());

// npm runs this with `--installed` after an install, before it packs, and when the package is installed from git.
if (!process.argv.includes("--installed"))
  ensure(
    "Installing",
    "npm ci --include=dev --ignore-scripts --loglevel=error",
    ["package-lock.json"],
    "node_modules/.installed-from",
  );
// `npm ci --omit=dev` leaves nothing to build with.
if (existsSync("node_modules/tsx"))
  ensure("Building", "npm run --silent build", ["package-lock.json", ...sources.sort()], "dist/.built-from");
