import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { seededRandom } from "../../platform/runtime/random.ts";
import { run, serve, temporaryFolder } from "../support/command.ts";
import { freePorts } from "../support/ports.ts";
import { basket } from "../support/shopper.ts";
import { Roaming } from "./roaming.ts";

/** CI has time for fewer. */
const KILLS = Number(process.env.KILLS ?? 20);

test(`${KILLS} kill -9s under load lose no acknowledged write, and each restart needs no help`, {
  timeout: 480_000,
}, async () => {
  const data = await temporaryFolder();
  const [port] = await freePorts(1);
  const random = seededRandom(952);
  const launch = () => serve(["--demo", "--data", data, "--port", String(port), "--scans-per-minute", "60000"]);
  const killPostgres = async () =>
    process.kill(Number.parseInt(await readFile(join(data, "postgres/cluster/postmaster.pid"), "utf8"), 10), "SIGKILL");
  let server = await launch();
  const { url, tokens, stores, products } = JSON.parse(await readFile(join(data, "demo.json"), "utf8"));
  const faults = [];
  const started = Date.now();
  const admin = new Roaming([url], tokens.admin);
  const till = new Roaming([url], tokens.till, 0, faults);

  const acknowledged = { visits: [], receipts: [] };
  let isOver = false;
  async function sell() {
    while (!isOver)
      acknowledged.receipts.push(
        (await till.do("basketSettle", basket(stores.west, products.printer, []), "receipt { id }")).receipt.id,
      );
  }
  async function shop(token) {
    const shopper = new Roaming([url], token, 0, faults);
    while (!isOver) {
      const visitId = (await shopper.do("visitStart", { storeId: stores.west }, "visit { id }")).visit.id;
      await shopper.do("productScan", { visitId, barcode: products.plainTv });
      acknowledged.visits.push(visitId);
    }
  }
  const load = Promise.all([sell(), sell(), shop(tokens.shopper), shop(tokens.shopper2)]);
  async function goesOn() {
    const before = Object.values(acknowledged).map(({ length }) => length);
    await expect
      .poll(() => Object.values(acknowledged).every(({ length }, at) => length > before[at] + 2), { timeout: 60_000 })
      .toBe(true);
  }

  for (let kill = 0; kill < KILLS; kill++) {
    await goesOn();
    await sleep(random() * 200);
    // Every fourth time the database dies with it.
    await Promise.all([server.stop("SIGKILL"), kill % 4 === 3 && killPostgres()]);
    server = await launch();
  }
  await goesOn();
  await killPostgres();
  await sleep(500);
  await goesOn();
  isOver = true;
  await load;

  async function all(list, selection) {
    const nodes = [];
    for (let page = { pageInfo: { hasNextPage: true } }; page.pageInfo.hasNextPage; nodes.push(...page.nodes))
      page = await admin.get(
        `query($after: String) { ${list}(first: 200, after: $after) { nodes { ${selection} } pageInfo { hasNextPage endCursor } } }`,
        { after: page.pageInfo.endCursor },
      );
    return nodes;
  }
  const withScan = (await all("visits", "id scannedProducts { gtin }")).filter(
    ({ scannedProducts }) => scannedProducts.length > 0,
  );
  expect(withScan.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged.visits));
  // A sale whose answer was lost was sent again with its key, so there is exactly one receipt for each.
  const sold = (await all("receipts", "id at")).filter(({ at }) => Date.parse(at) > started);
  expect(sold.map(({ id }) => id).sort()).toEqual(acknowledged.receipts.sort());
  expect(faults.length).toBeGreaterThan(KILLS);
  expect((await run(["audit", "verify", "--demo", data])).status).toBe(0);
});
