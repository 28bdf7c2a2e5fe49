import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, inject, test } from "vitest";
import { withConnection } from "../../platform/database/connect.ts";
import { using } from "../../platform/runtime/tasks.ts";
import { backUp } from "../../server/backup/back-up.ts";
import { entriesIn } from "../../server/backup/file.ts";
import { restore } from "../../server/backup/restore.ts";
import { readSettings } from "../../server/settings.ts";
import { startServer } from "../../server/start.ts";
import { Client } from "../support/client.ts";
import { run, serve, temporaryFolder, variablesFor } from "../support/command.ts";
import { useRetailer } from "../support/retailer.ts";
import { basket } from "../support/shopper.ts";

const retailer = useRetailer({ encryptionKeys: "k".repeat(32) });

const newPrefix = () => `test_${randomBytes(6).toString("hex")}`;
const newFile = async () => join(await temporaryFolder(), "chain.backup");
const elsewhere = async (more) =>
  readSettings({
    data: await temporaryFolder(),
    databaseUrl: inject("postgresUrl"),
    databasePrefix: newPrefix(),
    port: 0,
    ...more,
  });
const restoring = (settings, file) => using((parts) => restore(parts, settings, file));
const sql = ({ databaseUrl, databasePrefix }, name, text) =>
  withConnection(
    new URL(`/${databasePrefix}_${name}`, databaseUrl).href,
    async (client) => (await client.query(text)).rows,
  );

async function backedUp(withKeys = true) {
  const file = await newFile();
  await using((parts) => backUp(parts, readSettings(retailer.settingsOf("gateway")), file, withKeys));
  return file;
}

async function contentsOf(file) {
  const lines = [];
  for await (const [name, { table, rows, sequence, value }] of entriesIn(file))
    lines.push(...(rows?.map((row) => `${name} ${table} ${row}`) ?? [`${name} ${sequence} ${value}`]));
  return lines.sort();
}

test("backup, wipe and restore give back equal data, working tokens and a valid audit log, on either kind of PostgreSQL", async () => {
  const shopper = await retailer.visitor({ segment: 'a "quoted", (odd)\\ o\u2028ne', shares: ["SEGMENT"] });
  await shopper.do("detailsUpdate", { lastName: 'O\'Brien "Ω", \\N' });
  await retailer.partner.get("query($p: ID!) { profile(pseudonym: $p) { segment } }", {
    p: await shopper.seenBy(retailer.partner, retailer.products.printer),
  });
  const { code } = await shopper.collect(retailer.partner, retailer.products.plainTv);
  const { receipt } = await retailer.till.do(
    "basketSettle",
    basket(retailer.stores.west, retailer.products.plainTv, [code]),
    "receipt { id }",
  );
  const checkpoints = join(await temporaryFolder(), "checkpoints");
  await writeFile(checkpoints, (await retailer.admin.get("{ auditCheckpoint { jws } }")).jws);

  const first = await newFile();
  const second = await newFile();
  const third = await newFile();
  const data = await temporaryFolder();
  const { demo: _, ...own } = retailer.settingsOf("gateway");
  expect(await run(["backup", first], { env: variablesFor(own) })).toMatchObject({ status: 0 });
  expect((await stat(first)).mode & 0o777).toBe(0o600);
  expect(await run(["restore", first, "--data", data])).toMatchObject({ status: 0 });
  expect(await run(["backup", second, "--data", data])).toMatchObject({ status: 0 });
  expect(await contentsOf(second)).toEqual(await contentsOf(first));

  async function expectWhole({ url }) {
    const mine = new Client(url, shopper.token);
    const till = new Client(url, retailer.till.token);
    expect(await mine.get("{ myDetails { lastName } }")).toEqual({ lastName: 'O\'Brien "Ω", \\N' });
    expect((await mine.get("{ myPurchases { nodes { id } } }")).nodes).toEqual([receipt]);
    expect(await till.refusal("basketSettle", basket(retailer.stores.west, retailer.products.plainTv, [code]))).toBe(
      "OFFER_ALREADY_REDEEMED",
    );
    await mine.do("productScan", { visitId: shopper.visitId, barcode: retailer.products.tv });
    expect(
      await run(["audit", "verify", "--url", url, "--token", retailer.admin.token, "--checkpoints", checkpoints]),
    ).toMatchObject({ status: 0 });
  }
  const embedded = await serve(["--data", data]);
  await expectWhole(embedded);
  expect(await run(["backup", third, "--data", data])).toMatchObject({ status: 0 });
  await embedded.stop();

  await rm(data, { recursive: true });
  const outside = ["--data", data, "--database-url", inject("postgresUrl"), "--database-prefix", newPrefix()];
  expect(await run(["restore", third, ...outside])).toMatchObject({ status: 0 });
  await expectWhole(await serve(outside));
  expect(existsSync(join(data, "postgres"))).toBe(false);
});

test("a backup under writes is of one instant in all four databases", async () => {
  // Each number is written to the store, then to privacy, and then to identity. One instant has them at most one apart.
  const order = ["store", "privacy", "identity"];
  let isWriting = true;
  const writing = (async () => {
    for (let n = 0; isWriting; n++)
      for (const name of order) await retailer.sql(name, `INSERT INTO "Import" VALUES ('count ${n}', '', now(), 0)`);
  })();
  for (let round = 0; round < 4; round++) {
    const lines = await contentsOf(await backedUp());
    const counts = order.map((name) => lines.filter((line) => line.startsWith(`${name} Import ("count`)).length);
    expect([counts, counts[0] - counts[2] <= 1]).toEqual([counts.toSorted((a, b) => b - a), true]);
  }
  isWriting = false;
  await writing;
});

test("a damaged or newer backup, another secret and databases in use are refused, and nothing is changed", async () => {
  const file = await backedUp();
  const bytes = await readFile(file);
  const edited = (from, to) => gzipSync(gunzipSync(bytes).toString().replace(from, to));
  const target = await elsewhere();
  for (const [contents, cause] of [
    [bytes.subarray(0, -9), "damaged or cut short"],
    [Buffer.from(bytes).fill(0, 5000, 5004), "damaged or cut short"],
    ["", "not an Aislewise backup"],
    ["barcode,name\n", "not an Aislewise backup"],
    [edited('"aislewiseBackup":1', '"aislewiseBackup":2'), "newer Aislewise"],
    [edited(/"format":\d+/, '"format":999'), "newer Aislewise"],
  ]) {
    await writeFile(`${file}.bad`, contents);
    await expect(restoring(target, `${file}.bad`)).rejects.toThrow(cause);
  }
  await expect(restoring(target, `${file}.missing`)).rejects.toThrow("Cannot read");
  await expect(restoring({ ...target, secret: "x".repeat(32) }, file)).rejects.toThrow("another installation's");
  await expect(restoring(target, await backedUp(false))).rejects.toThrow("has no keys");
  await expect(sql(target, "store", "SELECT")).rejects.toThrow("does not exist");

  await expect(restoring({ ...target, databasePrefix: retailer.prefix }, file)).rejects.toThrow("hold data already");
  const own = readSettings(retailer.settingsOf("gateway"));
  await expect(using((parts) => backUp(parts, own, file, true))).rejects.toThrow("exists already");
  await expect(using((parts) => backUp(parts, { ...own, encryptionKeys: [] }, `${file}.2`, true))).rejects.toThrow(
    "that this process lacks",
  );
  expect([await readFile(file), existsSync(`${file}.2`)]).toEqual([bytes, false]);
});

test("a restore that was cut short is not served and can be run again, and newer data is refused untouched", async () => {
  const file = await backedUp();
  const target = await elsewhere();
  await restoring(target, file);
  const { id } = JSON.parse(
    gunzipSync(await readFile(file))
      .toString()
      .split("\n")[0],
  );
  await sql(target, "store", `UPDATE _aislewise SET restoring = '${id}'`);
  await withConnection(target.databaseUrl, (client) => client.query(`DROP DATABASE ${target.databasePrefix}_privacy`));
  await expect(startServer(target)).rejects.toThrow("was cut short");
  await restoring(target, file);

  await sql(target, "privacy", "UPDATE _aislewise SET format = format + 1");
  await expect(startServer(target)).rejects.toThrow("written by a newer Aislewise (format");
  await using((parts) => backUp(parts, target, `${file}.after`, true));
  expect(await contentsOf(`${file}.after`)).toEqual(await contentsOf(file));
});
