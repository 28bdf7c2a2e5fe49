import { execFile } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { Client } from "../support/client.ts";
import { serve, temporaryFolder } from "../support/command.ts";

const shell = async (cwd, file, ...args) =>
  (
    await promisify(execFile)(file, args, { cwd, maxBuffer: 2 ** 26 }).catch((error) =>
      expect.unreachable(error.message + error.stdout),
    )
  ).stdout;

const PROGRAM = `
import { generateKey, type Intent, Partner, request } from "aislewise/client";
const price = (intent: Intent): number | undefined => intent.product.price?.minor;
// @ts-expect-error A key is needed.
const incomplete = () => new Partner({ url: "" });
const url = process.argv[2] ?? "";
console.log(JSON.stringify([generateKey().crv, await request({ url }, { text: "{ setupNeeded }" }, {})]));
`;

test("the packed package runs its demo outside the checkout, on this Node.js and on 24, and its SDK has its types", {
  timeout: 420_000,
}, async () => {
  const project = await temporaryFolder();
  const [{ filename, files }] = JSON.parse(
    await shell(".", "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", project),
  );
  expect(
    files.map(({ path }) => path).filter((path) => /(^|\/)(test|bench|scripts)\/|\.test\.|(?<!\.d)\.tsx?$/.test(path)),
  ).toEqual([]);

  await writeFile(join(project, "package.json"), '{ "private": true, "type": "module" }');
  await shell(
    project,
    "npm",
    "install",
    "--no-audit",
    "--no-fund",
    "--prefer-offline",
    `./${filename}`,
    "@types/node@20",
    `node-24@npm:node-linux-${process.arch}@24`,
  );
  const installed = Object.keys(JSON.parse(await readFile(join(project, "package-lock.json"), "utf8")).packages);
  expect(installed.filter((path) => /graphql-hive|graphql-mesh|\/(vitest|prisma|oidc-provider)$/.test(path))).toEqual(
    [],
  );

  await writeFile(join(project, "program.ts"), PROGRAM);
  await shell(
    project,
    process.execPath,
    resolve("node_modules/@typescript/native/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "--types",
    "node",
    "program.ts",
  );

  const newer = join(project, "node_modules/node-24/bin/node");
  expect(await shell(project, newer, "--version")).toMatch(/^v24\./);
  for (const node of [newer, process.execPath]) {
    const server = await serve(["--demo"], { cwd: project, command: [node, "node_modules/.bin/aislewise"] });
    const { tokens, stores, products } = JSON.parse(await readFile(join(project, ".aislewise/demo/demo.json"), "utf8"));
    const shopper = new Client(server.url, tokens.shopper2);
    const visitId = (await shopper.do("visitStart", { storeId: stores.west }, "visit { id }")).visit.id;
    const offers = shopper.subscribe(`subscription { offers(visitId: "${visitId}") { offer { issuer { name } } } }`);
    await shopper.do("productScan", { visitId, barcode: products.tv });
    expect(new Set((await offers.take(2)).map(({ offer }) => offer.issuer.name)).size).toBe(2);

    for (const page of ["/shop", "/graphiql"]) {
      const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(server.origin + page)).text());
      expect((await fetch(server.origin + script)).status).toBe(200);
    }
    expect(JSON.parse(await shell(project, node, "program.js", server.url))).toEqual([
      "Ed25519",
      { setupNeeded: false },
    ]);
    expect(await server.stop()).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/Warning|"level"/) });
  }
});
