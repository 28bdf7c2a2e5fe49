import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { SUBGRAPH_NAMES } from "../platform/runtime/subgraph-names.ts";

const EVERYONE = ["platform/", "generated/schema/types.ts"];

/** What each folder may import from the others. */
const MAY_IMPORT = {
  platform: EVERYONE,
  bank: EVERYONE,
  client: [...EVERYONE, "generated/operations/client.ts"],
  web: [...EVERYONE, "generated/operations/web.ts"],
  gateway: [...EVERYONE, "generated/operations/gateway.ts", "generated/operations/own.ts"],
  cli: [
    ...EVERYONE,
    "bank/index.ts",
    "client/",
    "gateway/",
    "generated/operations/tools.ts",
    ...SUBGRAPH_NAMES.map((name) => `subgraphs/${name}/index.ts`),
  ],
  ...Object.fromEntries(
    SUBGRAPH_NAMES.map((name) => [
      `subgraphs/${name}`,
      [...EVERYONE, `generated/prisma/${name}/`, `generated/schema/${name}.ts`, "generated/operations/subgraphs.ts"],
    ]),
  ),
};
MAY_IMPORT["subgraphs/manufacturer"].push("client/index.ts");

function importsIn(folder) {
  const files = readdirSync(folder, { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => join(folder, file));
  return files.flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(/(?:from |import\(?\s*)"([^"]+)"/g)].map(([, path]) => ({
      file,
      target: path.startsWith(".") ? join(dirname(file), path) : null,
      path,
    })),
  );
}

test.each(Object.entries(MAY_IMPORT))("%s imports only what lies below it", (folder, allowed) => {
  const imports = importsIn(folder).filter(({ target }) => target);
  expect(imports.length).toBeGreaterThan(0);
  expect(
    imports.filter(({ target }) => ![`${folder}/`, ...allowed].some((prefix) => target.startsWith(prefix))),
  ).toEqual([]);
});

test("domain code imports no GraphQL library", () => {
  expect(importsIn("subgraphs").filter(({ path }) => /^(graphql|@apollo)/.test(path))).toEqual([]);
});
