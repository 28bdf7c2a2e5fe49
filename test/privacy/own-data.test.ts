import { join } from "node:path";
import { expect, test } from "vitest";
import { backUp } from "../../cli/backup/back-up.ts";
import { entriesIn } from "../../cli/backup/file.ts";
import { readSettings } from "../../cli/serve/settings.ts";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { using } from "../../platform/runtime/tasks.ts";
import { useCallCentres } from "../support/call-centre.ts";
import { temporaryFolder } from "../support/command.ts";
import { tracesIn, useOtherFeatures, wellKnown } from "../support/every-feature.ts";

const { chain, callCentre } = useCallCentres();

const erase = (shopper) => shopper.do("dataErase", { confirmation: "ERASE" });

async function backedUp() {
  const file = join(await temporaryFolder(), "chain.backup");
  await using((parts) => backUp(parts, readSettings(chain.settingsOf("gateway")), file, true));
  return file;
}

test("a shopper who has used every feature exports all of it, and after an erasure no backup holds any", async () => {
  const shopper = await wellKnown(chain, callCentre);
  const secrets = [...shopper.secrets, ...(await useOtherFeatures(chain, shopper))];
  const { json } = await shopper.do("dataExport", undefined, "json");
  const { records } = JSON.parse(json);
  const tables = Object.values(records).flatMap(Object.entries);
  // A new table of shoppers' rows fails here, until this shopper has a row in it.
  expect(tables.filter(([, rows]) => rows.length === 0).map(([name]) => name)).toEqual(["MailedLink", "Erasure"]);
  expect(secrets.filter((secret) => !JSON.stringify(records).includes(secret))).toEqual([]);
  const exported = Object.entries(records).flatMap(([name, part]) =>
    Object.keys(part).map((table) => `${name}.${table}`),
  );
  expect(exported).toEqual(expect.arrayContaining((await tracesIn(chain, secrets)).map((row) => row.split(" ")[0])));

  await erase(shopper);
  expect(await tracesIn(chain, secrets)).toEqual([expect.stringMatching(/^privacy\.Erasure /)]);
  chain.advance(15 * MINUTE);
  await expect.poll(() => chain.sql("privacy", `SELECT FROM "Erasure"`)).toEqual([]);
  await expect.poll(() => chain.sql("store", `SELECT FROM "Offer" WHERE "sealedWords" IS NOT NULL`)).toEqual([]);
  const left = [];
  for await (const [, { table, rows = [] }] of entriesIn(await backedUp()))
    left.push(...rows.filter((row) => table === "ImportRow" || secrets.some((secret) => row.includes(secret))));
  expect(left).toEqual([]);
});
