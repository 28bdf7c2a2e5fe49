// `node scripts/ready.mjs [TARGET] [--force] [--installed]` installs and builds whatever is missing or out of date.
// It is plain JavaScript, because it runs before anything is installed.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * @typedef {object} Step
 * @property {string} doing What is printed while it runs.
 * @property {string} command
 * @property {() => string[]} inputs The step runs again only when one of these files has changed.
 * @property {string} stamp Holds the digest of the inputs at the last run. It is deleted together with the output.
 */

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Aislewise needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}
process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @type {(folders: string, pattern: RegExp) => string[]} */
const filesIn = (folders, pattern) =>
  folders
    .split(" ")
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)))
    .filter((file) => pattern.test(file))
    .sort();

/** @type {(doing: string, name: string, stamp: string, inputs: Step["inputs"]) => Step} */
const buildStep = (doing, name, stamp, inputs) => ({
  doing,
  stamp,
  command: `node --import tsx scripts/build/${name}.ts`,
  inputs: () => ["package-lock.json", `scripts/build/${name}.ts`, ...inputs()],
});

/** @type {Step} */
const install = {
  doing: "Installing",
  command: "npm ci --include=dev --ignore-scripts --loglevel=error",
  inputs: () => ["package-lock.json"],
  stamp: "node_modules/.installed-from",
};
/** @type {Step} */
const installPeers = {
  doing: "Installing the benchmark's peers",
  command: "npm ci --prefix bench/peers --ignore-scripts --loglevel=error",
  inputs: () => ["bench/peers/package-lock.json"],
  stamp: "bench/peers/node_modules/.installed-from",
};
const prismaClients = buildStep("Generating the Prisma clients", "prisma-clients", "generated/prisma/.built-from", () =>
  filesIn("prisma", /\.prisma$/),
);
const schemaTypes = buildStep("Generating the schema's types", "schema-types", "generated/schema/.built-from", () => [
  ...filesIn("schema", /(?<!^schema.(api|supergraph))\.graphql$/),
  ...filesIn("subgraphs", /\bmodels\.ts$/),
  "platform/subgraph/sdl.ts",
  "scripts/build/codegen.ts",
]);
const operationTypes = buildStep(
  "Generating the operations' types",
  "operation-types",
  "generated/operations/.built-from",
  () => [
    schemaTypes.stamp,
    ...filesIn("cli client demo gateway importer server subgraphs web", /\.graphql$/),
    "bench/operations.graphql",
  ],
);
const server = buildStep("Building the server", "server", "dist/cli/.built-from", () => [
  prismaClients.stamp,
  operationTypes.stamp,
  ...filesIn("cli client demo domain gateway importer platform server subgraphs", /\.ts$/),
]);
const pages = buildStep("Building the pages", "pages", "dist/web/.built-from", () => [
  operationTypes.stamp,
  ...filesIn("web", /\.\w+$/),
  ...filesIn("domain platform", /\.ts$/),
]);
const sdkTypes = buildStep("Writing the SDK's types", "sdk-types", "dist/.built-from", () => [server.stamp]);

/** Each target is a list of stages. The steps of one stage run side by side. */
const GENERATED = [[prismaClients, schemaTypes], [operationTypes]];
/** @type {Record<string, Step[][]>} */
const TARGETS = {
  generated: GENERATED,
  server: [...GENERATED, [server]],
  app: [...GENERATED, [server, pages]],
  bench: [...GENERATED, [server, pages, installPeers]],
  package: [...GENERATED, [server, pages], [sdkTypes]],
};

/** @type {(step: Step) => Promise<boolean>} Resolves to false if the step fails. */
async function ensure({ doing, command, inputs, stamp }) {
  const hash = createHash("sha256");
  for (const file of inputs()) hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return true;

  console.error(`${doing}…`);
  rmSync(stamp, { force: true });
  const [status] = await once(spawn(command, { shell: true, stdio: ["ignore", 2, 2] }), "exit");
  if (status !== 0) return false;
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
  return true;
}

const words = process.argv.slice(2);
const stages = TARGETS[words.find((word) => !word.startsWith("--")) ?? "package"];
if (!stages) throw new Error(`The targets are ${Object.keys(TARGETS).join(", ")}.`);

// npm runs this with `--installed` after an install, before it packs, and when the package is installed from git.
if (!words.includes("--installed") && !(await ensure(install))) process.exit(1);
// `npm ci --omit=dev` leaves nothing to build with.
if (!existsSync("node_modules/tsx")) process.exit(0);
if (words.includes("--force"))
  for (const folder of ["generated", "dist"]) rmSync(folder, { recursive: true, force: true });
for (const stage of stages) {
  const succeeded = await Promise.all(stage.map((step) => ensure(step)));
  if (succeeded.includes(false)) process.exit(1);
}
