import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdir, readFile, symlink, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { verifyProof } from "../../domain/grants/proof.ts";
import { effectOf, verifyGrantChain } from "../../domain/grants/verify-chain.ts";
import { run, temporaryFolder } from "../support/command.ts";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();

async function blocksIn(file, heading) {
  const section = (await readFile(file, "utf8")).split(`\n## ${heading}\n`)[1].split("\n## ")[0];
  return [...section.matchAll(/```(\w+)\n(.*?)```/gs)].map(([, language, code]) => ({ language, code }));
}

test("the partner's quick start works as it is written", async () => {
  // A folder that has the package installed, beside a running demo.
  const folder = await temporaryFolder();
  for (const path of ["node_modules/.bin", ".aislewise"]) await mkdir(join(folder, path), { recursive: true });
  const links = {
    "node_modules/aislewise": ".",
    "node_modules/.bin/aislewise": "dist/cli/main.js",
    ".aislewise/demo": retailer.data,
  };
  for (const [link, target] of Object.entries(links)) await symlink(resolve(target), join(folder, link));
  await writeFile(join(folder, "package.json"), "{}");

  const blocks = await blocksIn("docs/partners.md", "Quick start");
  await writeFile(join(folder, "answer.mjs"), blocks.find(({ language }) => language === "js").code);
  const script = blocks
    .filter(({ language }) => language === "sh")
    .map(({ code }) => code)
    .join("");
  const shell = spawn("sh", ["-ec", script], {
    cwd: folder,
    detached: true,
    env: {
      PATH: process.env.PATH,
      HOME: folder,
      AISLEWISE_URL: retailer.url,
      npm_config_offline: "true",
      npm_config_update_notifier: "false",
    },
  });
  onTestFinished(() => void (shell.exitCode === null && process.kill(-shell.pid)));
  let output = "";
  for (const stream of [shell.stdout, shell.stderr]) stream.on("data", (text) => (output += text));
  await expect.poll(() => output, { timeout: 40_000 }).toContain("Listening");

  const shopper = await retailer.visitor();
  await shopper.scan("036000291452");
  expect((await shopper.offers("title issuer { name }").next()).offer).toEqual({
    title: "10% off Soft tissues",
    issuer: { name: "Acme" },
  });

  const inFolder = (name) => join(folder, name);
  const cli = async (...args) => (await run(args, { env: { AISLEWISE_URL: retailer.url } })).stdout.trim();
  const to = await cli("keys", "create", inFolder("sub.key"));
  const terms = ["--to", to, "--limits", '{"regions":["West"]}'];
  await writeFile(
    inFolder("sub.chain"),
    await cli(
      "grant",
      "delegate",
      "Pacific",
      "--key",
      inFolder("acme.key"),
      "--chain",
      inFolder("acme.chain"),
      ...terms,
    ),
  );
  expect(JSON.parse(await cli("grant", "inspect", inFolder("sub.chain"))).at(-1)).toMatchObject({
    holder: "Pacific",
    publicKey: to,
    limits: { regions: ["west"] },
  });
  const token = await cli("grant", "exchange", "--key", inFolder("sub.key"), "--chain", inFolder("sub.chain"));
  expect(await retailer.as(token).get("{ viewer { name organization { name } } }")).toEqual({
    name: "Pacific",
    organization: { name: "Acme" },
  });
  expect(await run(["keys", "create", inFolder("sub.key")])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("never overwritten"),
  });
});

test("the test vectors of the token format hold", async () => {
  const vectors = JSON.parse((await blocksIn("docs/grants.md", "Test vectors"))[0].code);
  const now = new Date(vectors.now * 1000);
  const links = await verifyGrantChain(vectors.chain, vectors.rootPublicKey, now);

  expect(
    vectors.chain.map((jws) => createHash("sha256").update(jws.split(".").slice(0, 2).join(".")).digest("base64url")),
  ).toEqual(vectors.ids);
  expect(links.map((link) => link.id)).toEqual(vectors.ids);
  expect(effectOf(links.map((link) => link.claims)).rights).toEqual(vectors.rights);
  await verifyProof(vectors.proof, { id: vectors.ids.at(-1), publicKey: vectors.lastKey.x }, now);
});
