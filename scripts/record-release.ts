// `npm run release`: records in test/released what every later release must still accept.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { parse, print, visit } from "graphql";
import { request } from "../client/index.ts";
import { DATA_FORMAT } from "../platform/database/format.ts";
import { using } from "../platform/runtime/tasks.ts";
import { startDemo } from "./scratch-demo.ts";
import { migrationDigests, publicNames } from "./surface.ts";

const FOLDER = "test/released";

/**
 * For each caller, a query that later releases must answer in the same way from this data. No answer depends on the
 * time.
 */
const QUERIES = {
  admin: `{
    staffMembers { nodes { name email role } } stores { nodes { name regions timeZone } } partners { nodes { name } }
    products { nodes { gtin name description price { minor } } } campaigns { nodes { title revision maxValue { minor } } }
    receipts(first: 20) { nodes { id at total { minor } lines { quantity discount { minor } } } }
    postings(first: 20) { nodes { account amount { minor } } } serviceAgreements { nodes { text } } privacyKey paymentKey
  }`,
  shopper: `{
    viewer { email } myDetails { firstName lastName phone vouched } myConsents { purpose category }
    myPurchases { nodes { total { minor } } } myWallet { address knowledge { label } }
  }`,
  partner:
    "{ viewer { name rights } myContract { rights endsAt } campaigns { nodes { title } } brandAgent { publicKey } }",
};

function aislewise(...args: string[]): void {
  if (spawnSync(process.execPath, ["dist/cli/main.js", ...args], { stdio: "inherit" }).status !== 0)
    throw new Error(`${args[0]} failed.`);
}

const api = parse(await readFile("schema/api.graphql", "utf8"));
const withoutDescriptions = visit(api, {
  enter: (node) => ("description" in node ? { ...node, description: undefined } : undefined),
});
await writeFile(`${FOLDER}/api.graphql`, `${print(withoutDescriptions)}\n`);
await writeFile(`${FOLDER}/names.txt`, `${publicNames().join("\n")}\n`);
await writeFile(`${FOLDER}/migrations.txt`, `${(await migrationDigests()).join("\n")}\n`);

const dataSet = `${FOLDER}/format-${DATA_FORMAT}`;
if (!existsSync(`${dataSet}.backup`)) {
  await using(async (parts) => {
    const { url, data, tokens } = await startDemo(parts, ["--demo-history-days", "2"]);
    const answers = [];
    for (const [caller, text] of Object.entries(QUERIES)) {
      const token = tokens[caller as keyof typeof QUERIES];
      answers.push({ token, query: text.replace(/\s+/g, " "), data: await request({ url, token }, { text }, {}) });
    }
    aislewise("backup", `${dataSet}.backup`, "--data", data);
    await writeFile(`${dataSet}.json`, JSON.stringify(answers));
  });
}
