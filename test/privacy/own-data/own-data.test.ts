import { readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, inject, onTestFinished, test } from "vitest";
import { keyRing } from "../../../platform/crypto/keys.ts";
import { ErasureSealer } from "../../../platform/own-data/erasure-list.ts";
import { DAY, MINUTE } from "../../../platform/runtime/clock.ts";
import { using } from "../../../platform/runtime/tasks.ts";
import { backUp } from "../../../server/backup/back-up.ts";
import { fetchErasureList } from "../../../server/backup/erasures.ts";
import { checkBackup, entriesIn } from "../../../server/backup/file.ts";
import { restore } from "../../../server/backup/restore.ts";
import { readSettings } from "../../../server/settings.ts";
import { startServer } from "../../../server/start.ts";
import { useCallCentres } from "../../support/call-centre.ts";
import { run, temporaryFolder } from "../../support/command.ts";
import { tracesIn, useOtherFeatures, wellKnown } from "../../support/every-feature.ts";
import { Retailer } from "../../support/retailer.ts";
import { basket, Shopper, usd } from "../../support/shopper.ts";

const { retailer, callCentre } = useCallCentres();

const erase = (shopper) => shopper.do("dataErase", { confirmation: "ERASE" });

async function backedUp() {
  const file = join(await temporaryFolder(), "chain.backup");
  await using((parts) => backUp(parts, readSettings(retailer.settingsOf("gateway")), file, true));
  return file;
}

test("a shopper who has used every feature exports all of it, and after an erasure no backup holds any", async () => {
  const shopper = await wellKnown(retailer, callCentre);
  const secrets = [...shopper.secrets, ...(await useOtherFeatures(retailer, shopper))];
  const { json } = await shopper.do("dataExport", undefined, "json");
  const { records } = JSON.parse(json);
  const tables = Object.values(records).flatMap(Object.entries);
  // A new table of shoppers' rows fails here, until this shopper has a row in it.
  expect(tables.filter(([, rows]) => rows.length === 0).map(([name]) => name)).toEqual(["MailedLink", "Erasure"]);
  expect(secrets.filter((secret) => !JSON.stringify(records).includes(secret))).toEqual([]);

  await erase(shopper);
  expect(await tracesIn(retailer, secrets)).toEqual([expect.stringMatching(/^privacy\.Erasure /)]);
  retailer.advance(15 * MINUTE);
  await expect.poll(() => retailer.sql("privacy", `SELECT FROM "Erasure"`)).toEqual([]);
  await expect.poll(() => retailer.sql("store", `SELECT FROM "Offer" WHERE "sealedWords" IS NOT NULL`)).toEqual([]);
  const left = [];
  for await (const [, { table, rows = [] }] of entriesIn(await backedUp()))
    left.push(...rows.filter((row) => table === "ImportRow" || secrets.some((secret) => row.includes(secret))));
  expect(left).toEqual([]);
});

async function listFile(contents) {
  const file = join(await temporaryFolder(), "erasures.txt");
  await writeFile(file, contents);
  return file;
}

/** Empty databases to restore into. `copy` looks into them. */
async function elsewhere() {
  const copy = new Retailer();
  const place = { data: await temporaryFolder(), databaseUrl: inject("postgresUrl"), databasePrefix: copy.prefix };
  const settings = readSettings({ ...place, port: 0, logLevel: "silent" });
  return {
    copy,
    data: place.data,
    restore: (file, list) => using((parts) => restore(parts, settings, file, list)),
    async start() {
      const server = await startServer(settings, { clock: retailer.clock });
      onTestFinished(() => server.stop());
      return server;
    },
  };
}

test("a restore repeats the erasures that were made after its backup, from a list that it checks first", async () => {
  const { admin } = retailer;
  const imported = (customer) =>
    admin.do("purchasesImport", {
      rows: [{ customer, at: retailer.clock(), sku: "ANY", quantity: 1, amount: usd(1) }],
    });
  await imported("CAME-BACK");
  await admin.do("customerErase", { customerNumber: "CAME-BACK", confirmation: "ERASE" });
  retailer.advance(2 * MINUTE);
  await expect.poll(() => retailer.sql("privacy", `SELECT FROM "Erasure"`)).toEqual([]);
  await imported("CAME-BACK");
  await imported("LINKED-LATER");
  const leaving = await retailer.visitor();
  const staying = await retailer.visitor();
  const file = await backedUp();
  await admin.do("customerLink", { customerNumber: "LINKED-LATER", shopperId: leaving.id });
  await erase(leaving);
  const { stdout: list } = await run(["erasures", "--demo", retailer.data]);
  expect(list).not.toContain(leaving.id);

  const target = await elsewhere();
  const foreign = new ErasureSealer(keyRing("another")).seal(staying.id, new Date(0));
  for (const [contents, cause] of [
    ["\n", "is empty"],
    [`${list}${staying.id}\n`, /^Line \d+ of .* is not a time and a sealed id/],
    [list.slice(0, -5), "changed or cut short"],
    [list.replace(/^20/m, "19"), "Line 2 of"],
    [`${foreign.at.toISOString()} ${foreign.sealedId}`, "another installation"],
  ])
    await expect(target.restore(file, await listFile(contents))).rejects.toThrow(cause);
  expect(await readdir(target.data)).toEqual([]);

  const asWindowsSavesIt = Buffer.from(`\uFEFF${list}\n${list}`.replaceAll("\n", " \r\n"), "utf16le");
  expect(await target.restore(file, await listFile(asWindowsSavesIt))).toMatchObject({ erasures: 2 });
  expect(await target.copy.sql("identity", `SELECT id FROM "Account" WHERE "disabledAt" IS NOT NULL`)).toEqual([
    { id: leaving.id },
  ]);
  const { url } = await target.start();
  const left = (...texts) =>
    tracesIn(target.copy, texts).then((rows) => rows.filter((row) => !row.startsWith("privacy.Erasure ")));
  await expect.poll(() => left(leaving.id, "LINKED-LATER"), { interval: 250 }).toEqual([]);
  expect([(await left("CAME-BACK")).length, (await left(staying.id)).length > 0]).toEqual([1, true]);
  expect(await fetchErasureList({ url, token: admin.token })).toEqual(list.trim().split("\n"));
});

test("a restore of data format 1 repeats erasures too", async () => {
  const file = "test/released/format-1.backup";
  let shopperId;
  for await (const [, { table, rows }] of entriesIn(file)) if (table === "Visit") shopperId = rows[0].split(",")[1];
  const { at, sealedId } = new ErasureSealer(keyRing((await checkBackup(file)).keys.secret)).seal(
    shopperId,
    retailer.clock(),
  );
  const target = await elsewhere();
  await target.restore(file, await listFile(`${at.toISOString()} ${sealedId}`));
  expect((await tracesIn(target.copy, [shopperId])).length).toBeGreaterThan(3);
  await target.start();
  await expect
    .poll(() => tracesIn(target.copy, [shopperId]), { interval: 250 })
    .toEqual([expect.stringMatching(/^privacy\.Erasure /)]);
});

/** A guest who has scanned and bought something. */
async function guest() {
  const { token } = await retailer.anonymous.do("guestStart", undefined, "token { value }");
  const shopper = new Shopper(retailer, token.value);
  await shopper.checkIn(retailer.stores.west);
  await shopper.scan(retailer.products.printer);
  await retailer.till.do("basketSettle", {
    ...basket(retailer.stores.west, retailer.products.printer),
    shopperCode: await shopper.code(),
  });
  return Object.assign(shopper, await shopper.get("{ viewer { id } }"));
}

const keptOf = async ({ id }) => (await tracesIn(retailer, [id])).filter((row) => !row.startsWith("privacy.Erasure "));

test("a guest exports and erases their data, and still cannot consent", async () => {
  const shopper = await guest();
  expect(await shopper.refusal("consentSet", { purpose: "OFFERS", categories: ["SEGMENT"], granted: true })).toBe(
    "FORBIDDEN",
  );
  expect(JSON.parse((await shopper.do("dataExport", undefined, "json")).json).records.store.Receipt).toHaveLength(1);
  await erase(shopper);
  expect(await keptOf(shopper)).toEqual([]);
});

test("a guest is erased once their session has ended, unless they have signed up", async () => {
  const signedOut = await guest();
  const idle = await guest();
  const signedUp = await guest();
  await signedOut.do("sessionEnd");
  await signedUp.do("shopperSignUp", { email: "kept@example.org", password: "a long enough password" });
  const shoppers = async () =>
    (
      await retailer.sql("store", `SELECT id FROM "Shopper" WHERE id = ANY($1) ORDER BY id`, [
        [signedOut.id, idle.id, signedUp.id],
      ])
    ).map(({ id }) => id);

  retailer.advance(10 * MINUTE);
  await expect.poll(shoppers).toEqual([idle.id, signedUp.id]);
  retailer.advance(30 * DAY);
  await expect.poll(shoppers).toEqual([signedUp.id]);
  await expect.poll(() => keptOf(idle), { interval: 250 }).toEqual([]);
});
