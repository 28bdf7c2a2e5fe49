import { expect, inject, test } from "vitest";
import { withConnection } from "../../platform/database/connect.ts";
import { serve, variablesFor } from "../support/command.ts";
import { useEndpoint } from "../support/endpoint.ts";
import { freePorts } from "../support/ports.ts";
import { useRetailer } from "../support/retailer.ts";
import { basket, offerInput } from "../support/shopper.ts";

const [metricsPort] = await freePorts(1);
const collector = useEndpoint();
const retailer = useRetailer({ metricsPort });

const probe = async (path) =>
  fetch(new URL(path, retailer.url)).then(async (response) => [response.status, await response.json()]);
const metric = async (name) =>
  Number(
    (await (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text())
      .split("\n")
      .find((line) => line.startsWith(`aislewise_${name} `))
      ?.split(" ")[1],
  );

test("metrics have their own port, count offers and refusals, and show listeners going", async () => {
  await expect.poll(() => metric("store_listeners")).toBeGreaterThan(0);
  const shopper = await retailer.visitor();
  await shopper.collect(retailer.partner, retailer.products.plainTv);
  await shopper.refusal("productScan", { visitId: shopper.visitId, barcode: "036000291453" });
  await retailer.anonymous.send("{ tills { nodes { id } } }");
  const names = [
    "scan_to_offer_seconds_count",
    'refusals_total{code="BARCODE_CHECK_DIGIT"}',
    'refusals_total{code="UNAUTHENTICATED"}',
  ];
  expect(await Promise.all(names.map(metric))).toEqual([1, 1, 1]);
  expect(await metric("store_event_lag_seconds")).toBeGreaterThanOrEqual(0);
  expect((await probe("/metrics"))[0]).toBe(404);

  const open = async () => [
    await metric("sockets_open"),
    await metric("subscriptions_open"),
    await metric("store_listeners"),
  ];
  const agents = (await retailer.sql("manufacturer", `SELECT FROM "Agent"`)).length;
  await expect.poll(open).toEqual([agents, agents, agents]);
  const offers = shopper.offers();
  await expect.poll(open).toEqual([agents + 1, agents + 1, agents + 1]);
  offers.close();
  await expect.poll(open).toEqual([agents, agents, agents]);

  expect(await metric("privacy_erasures_pending")).toBe(0);
  await shopper.do("dataErase", { confirmation: "ERASE" });
  expect(await metric("privacy_erasures_pending")).toBe(1);
});

test("a write that fails at its commit, as on a full disk, acknowledges nothing and tells nothing", async () => {
  const shopper = await retailer.visitor();
  const { code } = await shopper.collect(retailer.partner, retailer.products.plainTv);
  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.printer);
  const sale = basket(retailer.stores.west, retailer.products.plainTv, [code]);
  const tables = ["Intent", "Offer", "Receipt"];
  const counts = () =>
    retailer.sql(
      "store",
      `SELECT ${[...tables, "Posting", "Event"].map((table) => `(SELECT count(*) FROM "${table}") AS "${table}"`)}`,
    );
  const before = await counts();
  await retailer.sql(
    "store",
    `CREATE FUNCTION disk_full() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END $$;
     ${tables.map((table) => `CREATE CONSTRAINT TRIGGER disk_full AFTER INSERT ON "${table}" INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION disk_full()`).join(";")}`,
  );
  for (const [caller, name, input] of [
    [shopper, "productScan", { visitId: shopper.visitId, barcode: retailer.products.rivalTv }],
    [retailer.partner, "offerPublish", offerInput(pseudonym)],
    [retailer.till, "basketSettle", sale],
  ]) {
    const { message } = await caller.do(name, input).catch((error) => error);
    expect(message).toContain("INTERNAL_SERVER_ERROR");
    expect(message).not.toMatch(/space left|INSERT|prisma|\.ts/i);
  }
  expect(await counts()).toEqual(before);
  await retailer.sql("store", "DROP FUNCTION disk_full CASCADE");
  expect(await retailer.till.refusal("basketSettle", sale)).toBeUndefined();
});

test("a server is not ready while one of its databases is away", async () => {
  const allow = (allowed) =>
    withConnection(inject("postgresUrl"), (client) =>
      client.query(`ALTER DATABASE ${retailer.prefix}_privacy ALLOW_CONNECTIONS ${allowed}`),
    );
  await allow(false);
  expect([await probe("/health"), await probe("/ready")]).toEqual([
    [200, { status: "up" }],
    [503, { status: "waiting", failing: ["privacy"] }],
  ]);
  await allow(true);
  expect(await probe("/ready")).toEqual([200, { status: "ready", failing: [] }]);
});

test("logs and traces follow one request across subgraphs with nothing personal, and a stopping server drains", async () => {
  const shopper = await retailer.visitor();
  await retailer.stop();
  const { demo: _, ...settings } = {
    ...retailer.settingsOf("gateway"),
    logLevel: "info",
    drainSeconds: 2,
    otlpUrl: `http://${collector.host}/v1/traces`,
  };
  const server = await serve(["--port", String(settings.port)], { env: variablesFor(settings) });
  await shopper.do("detailsUpdate", { lastName: "Quillon" });
  await retailer.anonymous.refusal("sessionStart", { email: "quillon@example.org", password: "Quillon's password" });
  await shopper.send('query Quillon { quillon: product(barcode: "Quillon") { name } }');
  const page = await fetch(`${retailer.url}?query={product(barcode:"${retailer.products.tv}"){name description}}`);
  const requestId = page.headers.get("x-request-id");

  const stopped = server.stop();
  await expect.poll(() => probe("/ready")).toEqual([503, { status: "draining", failing: [] }]);
  expect(await shopper.get("{ myDetails { lastName } }")).toEqual({ lastName: "Quillon" });
  const { status, stderr } = await stopped;
  const lines = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([status, lines.filter((line) => line.requestId === requestId).map(({ part }) => part)]).toEqual([
    0,
    ["store", "manufacturer", "gateway"],
  ]);

  const spans = collector.received.flatMap(({ body }) => JSON.parse(body).resourceSpans[0].scopeSpans[0].spans);
  const [store, manufacturer, gateway] = spans.filter(
    ({ attributes }) => attributes[0].value.stringValue === requestId,
  );
  const child = { traceId: gateway.traceId, parentSpanId: gateway.spanId };
  expect([store, manufacturer]).toMatchObject([
    { name: "store", ...child },
    { name: "manufacturer", ...child },
  ]);
  expect(stderr + JSON.stringify(spans)).not.toMatch(new RegExp(`quillon|${shopper.id}|${shopper.token}`, "i"));
});
