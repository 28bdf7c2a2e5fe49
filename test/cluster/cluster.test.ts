import { spawn } from "node:child_process";
import { once } from "node:events";
import { cp, mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { gtinOf } from "../../bench/brand.ts";
import { randomSecret } from "../../platform/crypto/secrets.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { startEmbeddedPostgres } from "../../platform/database/embedded/server.ts";
import { migrate } from "../../platform/database/migrate.ts";
import { Client } from "../support/client.ts";
import { serve, start, temporaryFolder, variablesFor } from "../support/command.ts";
import { freePorts } from "../support/ports.ts";
import { basket, offerInput, usd } from "../support/shopper.ts";
import { Roaming } from "./roaming.ts";

const SHOPPERS = 4;
const ROUNDS = 120;
const ROUND_MS = 700;
/** Each round's campaign can be had by this many of the shoppers who go for it. */
const BUDGET = 2;

const PARTS = {
  gatewayA: "gateway,identity",
  gatewayB: "gateway,identity",
  storeA: "store",
  storeB: "store",
  rest: "manufacturer,privacy",
};

async function startCluster() {
  const folder = await temporaryFolder();
  const [postgresPort, natsPort, ...ports] = await freePorts(7);
  const at = Object.fromEntries(Object.keys(PARTS).map((name, index) => [name, `http://127.0.0.1:${ports[index]}`]));
  const options = {
    folder: join(folder, "postgres"),
    password: randomSecret(),
    port: postgresPort,
    notice: () => undefined,
  };
  let postgres = await startEmbeddedPostgres(options);
  onTestFinished(() => postgres.stop());

  const shared = { secret: randomSecret(), databaseUrl: postgres.url, scansPerMinute: 1000 };
  await (await serve(["--demo", "--data", join(folder, "demo")], { env: variablesFor(shared) })).stop();
  const env = variablesFor({
    ...shared,
    natsUrl: `nats://127.0.0.1:${natsPort}`,
    gatewayUrl: `${at.gatewayB}/graphql`,
    drainSeconds: 1,
    subgraphUrl: [
      `store=${at.storeA},${at.storeB}`,
      `identity=${at.gatewayA},${at.gatewayB}`,
      `manufacturer=${at.rest}`,
      `privacy=${at.rest}`,
    ],
  });

  const running = {};
  const cluster = {
    ...JSON.parse(await readFile(join(folder, "demo", "demo.json"), "utf8")),
    folder,
    gateways: [at.gatewayA, at.gatewayB].map((origin) => `${origin}/graphql`),
    storeUrl: new URL("/aislewise_store", postgres.url).href,
    sql: (text) => withConnection(cluster.storeUrl, async (client) => (await client.query(text)).rows),
    logs: () =>
      Object.values(running)
        .flatMap(({ stderr = "" }) => stderr.split("\n").slice(-3))
        .join("\n"),
    stop: (name, signal) => running[name].stop(signal),
    async start(name) {
      running[name] = start(["serve", "--only", PARTS[name], "--port", new URL(at[name]).port], { env });
      await expect.poll(() => running[name].stdout || running[name].stderr, { timeout: 90_000 }).toContain("Aislewise");
    },
    /** Gives its trace of what clients send. */
    async startNats() {
      const nats = spawn("nats-server", ["-a", "127.0.0.1", "-p", natsPort, "-V"], {
        stdio: ["ignore", "ignore", "pipe"],
      });
      const heard = { text: "" };
      nats.stderr.on("data", (chunk) => (heard.text += chunk));
      running.nats = { stop: () => nats.kill("SIGKILL") && once(nats, "exit") };
      onTestFinished(() => void nats.kill("SIGKILL"));
      await once(nats, "spawn");
      return heard;
    },
    async restartPostgres() {
      await postgres.stop();
      await sleep(1000);
      postgres = await startEmbeddedPostgres(options);
    },
  };
  const nats = await cluster.startNats();
  await Promise.all(Object.keys(PARTS).map(cluster.start));
  return { ...cluster, nats };
}

test("under steady load, a cluster loses and doubles nothing while each kind of part dies in turn", async () => {
  const cluster = await startCluster();
  const { gateways, tokens, stores, products } = cluster;
  const faults = [];
  const as = (token, first = 0) => new Roaming(gateways, token, first, faults);
  const admin = as(tokens.admin);
  const partner = as(tokens.partner, 1);

  const barcodeOf = (shopper, round) => gtinOf(round * SHOPPERS + shopper);
  const everyone = [...Array(SHOPPERS).keys()];
  const rows = Array.from({ length: SHOPPERS * ROUNDS }, (_, index) => ({
    barcode: gtinOf(index),
    name: `TV ${index}`,
    brand: "Lumora",
    category: "Electronics > Printers",
    price: usd(5000),
  }));
  await admin.do("productsImport", { rows });
  for (let round = 0; round < ROUNDS; round++) {
    const conditions = { products: everyone.map((shopper) => barcodeOf(shopper, round)) };
    await admin.do("campaignCreate", {
      title: "Scarce",
      amountOff: usd(100),
      budgets: [{ per: "TOTAL", amount: usd(100 * BUDGET) }],
      conditions,
    });
  }

  // The partner answers in the order in which it hears, so each phone should get its offers in the order of its scans.
  const heard = [];
  const published = [];
  partner.follow(
    "subscription($after: String) { intents(after: $after) { cursor pseudonym product { gtin } } }",
    await new Client(gateways[0], tokens.partner).get("{ intentCursor }"),
    async ({ pseudonym, product }) => {
      heard.push(product.gtin);
      published.push(
        (
          await partner.do(
            "offerPublish",
            offerInput(pseudonym, { title: "From the brand", amountOff: usd(500) }),
            "offer { id }",
          )
        ).offer.id,
      );
    },
  );

  let isOver = false;
  const sales = [];
  async function shop(shopper) {
    const phone = as((await as().do("guestStart", undefined, "token { value }")).token.value, shopper);
    const visitId = (await phone.do("visitStart", { storeId: stores.west }, "visit { id }")).visit.id;
    const scanned = [];
    const arrived = [];
    phone.follow(
      `subscription($after: String) { offers(visitId: "${visitId}", after: $after) { cursor offer { id title product { gtin } } } }`,
      null,
      ({ offer }) => arrived.push(offer),
    );
    for (let round = 0; round < ROUNDS && !isOver; round++) {
      const barcode = barcodeOf(shopper, round);
      const next = sleep(ROUND_MS - (Date.now() % ROUND_MS));
      const { offers } = await phone.do("productScan", { visitId, barcode }, "offers { id title }");
      scanned.push(barcode);
      progress[shopper]++;
      const scarce = offers.find(({ title }) => title === "Scarce");
      const code = scarce && (await phone.attempt("offerAccept", { offerId: scarce.id }, "offer { code }")).offer?.code;
      // Two tills, on different gateways, race for it.
      if (code)
        sales.push(
          await Promise.all(
            [0, 1].map((first) =>
              as(tokens.till, first).attempt("basketSettle", basket(stores.west, barcode, [code]), "receipt { id }"),
            ),
          ),
        );
      await next;
    }
    return { scanned, arrived, phone, visitId };
  }
  const progress = everyone.map(() => 0);
  const shopping = Promise.all(everyone.map(shop));
  async function goesOn() {
    const before = [...progress];
    await expect
      .poll(() => Math.min(...progress.map((count, at) => count - before[at])), { timeout: 30_000 })
      .toBeGreaterThanOrEqual(3);
  }

  await goesOn();
  expect(cluster.nats.text).toContain("PUB aislewise_store.events");
  for (const name of ["gatewayA", "storeA"]) {
    await cluster.stop(name, "SIGKILL");
    await goesOn();
    await cluster.start(name);
  }

  const holders = gateways.map((url) => new Client(url, tokens.subcontractor));
  const feeds = await Promise.all(holders.map((holder) => holder.intents()));
  await cluster.stop("nats");
  await goesOn();
  await admin.do("grantRevoke", { grantId: cluster.grants.subcontractor });
  for (const [index, holder] of holders.entries()) {
    expect(await feeds[index].ended()).toBe(4403);
    expect(await holder.errorCode("{ intentCursor }")).toBe("UNAUTHENTICATED");
  }
  const nats = await cluster.startNats();
  await expect.poll(() => nats.text).toContain("PUB aislewise_store.events");

  await cluster.restartPostgres();
  await goesOn();
  expect(faults.length).toBeGreaterThan(0);

  // An upgrade: a replica is stopped in good order, and a newer one's migration is applied under the other.
  await goesOn();
  faults.length = 0;
  expect((await cluster.stop("storeB")).status).toBe(0);
  const newer = join(cluster.folder, "migrations");
  await cp("prisma/store/migrations", newer, { recursive: true });
  await mkdir(join(newer, "99990101000000_newer"));
  await writeFile(
    join(newer, "99990101000000_newer", "migration.sql"),
    ["Visit", "Offer", "Product", "Store"].map((table) => `ALTER TABLE "${table}" ADD newer int;`).join(""),
  );
  await withConnection(cluster.storeUrl, (client) => migrate(client, newer));
  await goesOn();
  expect(faults, cluster.logs()).toEqual([]);

  isOver = true;
  const shoppers = await shopping;
  for (const { scanned, arrived } of shoppers) {
    const fromBrand = () => arrived.filter(({ title }) => title === "From the brand");
    await expect.poll(() => fromBrand().map(({ product }) => product.gtin), { timeout: 60_000 }).toEqual(scanned);
    expect(heard.filter((gtin) => scanned.includes(gtin))).toEqual(scanned);
    await expect
      .poll(() => published.filter((id) => fromBrand().some((offer) => offer.id === id)))
      .toEqual(fromBrand().map(({ id }) => id));
  }
  expect(sales.map((pair) => pair.map(({ userErrors }) => userErrors[0]?.code).sort())).toEqual(
    sales.map(() => ["OFFER_ALREADY_REDEEMED", undefined]),
  );
  const spent = await cluster.sql(
    `SELECT count(*)::int AS offers FROM "Offer" WHERE title = 'Scarce' AND state IN ('ACCEPTED', 'REDEEMED') GROUP BY "campaignId"`,
  );
  expect(Math.max(...spent.map(({ offers }) => offers))).toBe(BUDGET);
  expect(
    await cluster.sql(`SELECT FROM "Receipt" JOIN "ReceiptLine" ON "receiptId" = id WHERE gtin LIKE '09521%'`),
  ).toHaveLength(sales.length);

  // The demo's brand has an agent, which has lived through all of this.
  const { phone, visitId, arrived } = shoppers[0];
  await phone.do("productScan", { visitId, barcode: products.tv });
  await expect.poll(() => arrived.filter(({ product }) => product?.gtin.endsWith(products.tv)).length).toBe(3);
});
