import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { gtinOf } from "../../bench/brand.ts";
import { randomSecret } from "../../platform/crypto/secrets.ts";
import { startScratchPostgres } from "../../scripts/scratch-postgres.ts";
import { Client } from "../support/client.ts";
import { serve, temporaryFolder, variablesFor } from "../support/command.ts";
import { ACCESS, useOutsideHost } from "../support/outside-subgraph.ts";
import { basket, Shopper, usd } from "../support/shopper.ts";

const host = useOutsideHost();
const PRODUCTS = 3000;

const brandSchema = (name, more = "") =>
  `type Query { ${name}Hello: String } type Product @key(fields: "gtin") { gtin: ID! ${name}Years: Int ${more} }`;
const brandResolvers = (name) => ({
  Query: { [`${name}Hello`]: () => name },
  Product: { [`${name}Years`]: () => 5 },
});
const stockSchema = (more = "") =>
  `${ACCESS} type Product @key(fields: "gtin") { gtin: ID! aisle: Int @public ${more} }`;

test("three subgraphs join two gateways under load, change and leave, and no request or subscription fails", async () => {
  const postgres = await startScratchPostgres();
  const data = await temporaryFolder();
  onTestFinished(() => postgres.stop());
  const shared = {
    secret: randomSecret(),
    databaseUrl: postgres.url,
    outboundHosts: String(host),
    scansPerMinute: 10_000,
  };
  const env = variablesFor(shared);
  const gateways = [await serve(["--demo", "--data", data], { env }), await serve([], { env })];
  const { tokens, stores, products } = JSON.parse(await readFile(join(data, "demo.json"), "utf8"));
  const as = (token, at) => new Client(gateways[at].url, token);
  const admin = as(tokens.admin, 0);
  const rows = Array.from({ length: PRODUCTS }, (_, at) => ({
    barcode: gtinOf(at),
    name: `Printer ${at}`,
    brand: "Lumora",
    category: "Electronics > Printers",
    price: usd(5000),
  }));
  for (let at = 0; at < PRODUCTS; at += 500) await admin.do("productsImport", { rows: rows.slice(at, at + 500) });

  // The load never repeats a request. Each gateway has a shopper who scans, a till that sells, and readers of the fields
  // that every gateway serves at that moment.
  const failures = [];
  const scanned = [];
  let isRunning = true;
  let outsideQueries = [];
  const reading = new Set();
  async function keepDoing(request) {
    for (; isRunning; await sleep(20)) {
      await request().catch((error) => failures.push(error.message));
    }
  }
  function readOutsideFields(client) {
    const all = Promise.all(
      outsideQueries.map(async ([query, value]) => expect(await client.get(query)).toEqual(value)),
    );
    reading.add(all);
    return all.finally(() => reading.delete(all));
  }
  const intents = await Promise.all([0, 1].map((at) => as(tokens.partner, at).intents("product { gtin }")));
  const load = [];
  for (const [at, token] of [tokens.shopper, tokens.shopper2].entries()) {
    const shopper = new Shopper(gateways[at], token);
    let scans = 0;
    load.push(
      keepDoing(async () => {
        // A visit has a limit on its scans.
        if (scans % 50 === 0)
          await (scans > 0 ? shopper.leave() : Promise.resolve()).then(() => shopper.checkIn(stores.west));
        const gtin = gtinOf((2 * scans++ + at) % PRODUCTS);
        scanned.push((await shopper.scan(gtin)).product.gtin);
        await sleep(80);
      }),
      keepDoing(() => as(tokens.till, at).do("basketSettle", basket(stores.west, products.printer, []))),
      keepDoing(() => readOutsideFields(as(undefined, at))),
    );
  }

  const onProduct = (name, fields) => `{ product(barcode: "${products[name]}") { ${fields} } }`;
  /** Waits until both gateways answer with this value, or with this error code. */
  async function answered(query, expected) {
    async function answerAt(at) {
      const { data, errors } = await as(undefined, at).send(query);
      return errors?.[0].extensions.code ?? Object.values(data)[0];
    }
    await expect
      .poll(() => Promise.all([0, 1].map(answerAt)), { timeout: 90_000, interval: 200 })
      .toEqual([expected, expected]);
  }

  const [acme, zenith, stock] = ["acme", "zenith", "stock"].map(host.at);
  const publishers = new Map([
    [acme, as(tokens.partner, 0)],
    [zenith, as(tokens.rival, 1)],
    [stock, as(tokens.admin, 1)],
  ]);
  async function serveAll([ofAcme, ofZenith, ofStock] = []) {
    await acme.serve(brandSchema("acme", ofAcme), brandResolvers("acme"), "apollo");
    await zenith.serve(brandSchema("zenith", ofZenith), brandResolvers("zenith"), "yoga");
    await stock.serve(stockSchema(ofStock), { Product: { aisle: () => 7 } }, "apollo");
    await Promise.all([...publishers].map(([server, publisher]) => server.join(publisher, admin)));
  }

  await serveAll();
  const ALL_THREE = [
    ["{ acmeHello }", "acme"],
    ["{ zenithHello }", "zenith"],
    [onProduct("tv", "acmeYears zenithYears aisle"), { acmeYears: 5, zenithYears: null, aisle: 7 }],
    [onProduct("rivalTv", "acmeYears zenithYears"), { acmeYears: null, zenithYears: 5 }],
  ];
  for (const [query, value] of ALL_THREE) await answered(query, value);
  outsideQueries = ALL_THREE;
  const withFields = await as(tokens.partner, 1).intents("product { gtin zenithYears aisle }");

  await serveAll(["acmeColour: String", "zenithColour: String", "shelf: Int @public"]);
  await answered(onProduct("tv", "acmeColour zenithColour shelf"), {
    acmeColour: null,
    zenithColour: null,
    shelf: null,
  });

  outsideQueries = [];
  await Promise.allSettled(reading);
  await publishers.get(acme).do("subgraphRemove", { name: "acme" });
  await admin.do("subgraphRemove", { name: "stock" });
  const { nodes } = await publishers.get(zenith).get("{ grants { nodes { id } } }");
  await admin.do("grantRevoke", { grantId: nodes[0].id });
  for (const query of ["{ acmeHello }", "{ zenithHello }", onProduct("tv", "aisle")])
    await answered(query, "GRAPHQL_VALIDATION_FAILED");
  const eventsWhenGone = withFields.events.length;
  await expect.poll(() => withFields.events.length).toBeGreaterThan(eventsWhenGone + 5);

  isRunning = false;
  await Promise.all(load);
  expect(failures).toEqual([]);
  expect(scanned.length).toBeGreaterThan(50);
  for (const feed of intents)
    await expect.poll(() => feed.events.map(({ product }) => product.gtin).sort()).toEqual(scanned.toSorted());
  expect([withFields.events[0].product.aisle, withFields.events.at(-1).product.aisle]).toEqual([7, null]);
  expect([...intents, withFields].map(({ errors, ending }) => ({ errors, ending }))).toEqual(
    Array(3).fill({ errors: [] }),
  );

  // Each brand was asked only about its own products.
  const keysSentTo = ({ received }) =>
    new Set(received.flatMap(({ body }) => JSON.parse(body).variables?.representations ?? []).map(({ gtin }) => gtin));
  const [tv, rivalTv] = [products.tv, products.rivalTv].map((barcode) => barcode.padStart(14, "0"));
  expect([tv, rivalTv].map((gtin) => [keysSentTo(acme).has(gtin), keysSentTo(zenith).has(gtin)])).toEqual([
    [true, false],
    [false, true],
  ]);
});
