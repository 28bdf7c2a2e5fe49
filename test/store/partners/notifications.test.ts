import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { Partner } from "../../../client/index.ts";
import { EventCursors } from "../../../platform/events/cursors.ts";
import { PAGE_SIZE } from "../../../platform/events/table.ts";
import { DAY, HOUR, MINUTE } from "../../../platform/runtime/clock.ts";
import { useEndpoint } from "../../support/endpoint.ts";
import { useRetailer } from "../../support/retailer.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ outboundHosts: endpoint });

const subscribe = async (caller, input) =>
  (await caller.do("subscriptionAdd", input, "subscription { id }")).subscription.id;
const queueOf = (id) =>
  `{ notifications(subscriptionId: "${id}") { cursor items { cursor intent { product { gtin } } offer { title } advice { state } } } }`;
const scan = async (barcode, store) => (await retailer.visitor({ store })).scan(barcode);

test("a queue holds what its filter lets through until it is acknowledged, and an old acknowledgement brings nothing back", async () => {
  const { partner, products } = retailer;
  const filter = [
    { property: "CATEGORY", anyOf: ["Electronics/Televisions"] },
    { property: "REGION", anyOf: ["west"] },
  ];
  const subscriptionId = await subscribe(partner, { channel: "INTENTS", filter });
  for (const [barcode, store] of [
    [products.plainTv],
    [products.printer],
    [products.tv, "east"],
    [products.rivalTv],
    [products.tv],
  ])
    await scan(barcode, store);

  const batch = await partner.get(queueOf(subscriptionId));
  expect(batch.items.map(({ intent }) => intent.product.gtin.slice(1))).toEqual([products.plainTv, products.tv]);
  expect((await partner.get(queueOf(subscriptionId))).items).toEqual(batch.items);
  for (const other of [retailer.subcontractor, retailer.rival]) {
    expect([
      await other.errorCode(queueOf(subscriptionId)),
      await other.refusal("subscriptionRemove", { subscriptionId }),
    ]).toEqual(["NOT_FOUND", "NOT_FOUND"]);
  }
  for (const cursor of [batch.cursor, batch.items[0].cursor])
    await partner.do("notificationsAcknowledge", { subscriptionId, cursor });
  expect((await partner.get(queueOf(subscriptionId))).items).toEqual([]);
});

test("the same operations serve the offers channel and both advice channels, each for its own readers", async () => {
  const shopper = await retailer.visitor();
  const { visitId } = shopper;
  await retailer.admin.do("subscriberAdd", { organizationId: "chain", channel: "ADVICE_REQUESTS" });
  const offers = await subscribe(shopper, {
    channel: "OFFERS",
    visitId,
    filter: [{ property: "PRODUCT", anyOf: [retailer.products.tv] }],
  });
  const responses = await subscribe(shopper, { channel: "ADVICE_RESPONSES", visitId });
  const requests = await subscribe(retailer.staff, { channel: "ADVICE_REQUESTS" });
  await retailer.staff.do("dutySet", { onDuty: true });
  await shopper.scan(retailer.products.tv);
  await shopper.do("adviceAsk", { visitId, barcode: retailer.products.tv });

  expect((await shopper.get(queueOf(offers))).items[0].offer).toEqual({ title: "5% off this television" });
  for (const [caller, id] of [
    [shopper, responses],
    [retailer.staff, requests],
  ])
    expect((await caller.get(queueOf(id))).items[0].advice).toEqual({ state: "ASSIGNED" });
  for (const channel of ["OFFERS", "ADVICE_REQUESTS", "ADVICE_RESPONSES"])
    expect(await retailer.partner.refusal("subscriptionAdd", { channel, visitId })).toBe("FORBIDDEN");
  expect(await shopper.refusal("subscriptionAdd", { channel: "INTENTS" })).toBe("FORBIDDEN");
  expect(await retailer.shopper2.refusal("subscriptionAdd", { channel: "OFFERS", visitId })).toBe("NOT_FOUND");
});

test("only a subscriber keeps subscriptions, and removing it removes them", async () => {
  const partner = await retailer.newPartner();
  const subscriber = { organizationId: partner.organizationId, channel: "INTENTS" };
  expect(await partner.refusal("subscriptionAdd", { channel: "INTENTS" })).toBe("FORBIDDEN");
  await retailer.admin.do("subscriberAdd", subscriber);
  const id = await subscribe(partner, { channel: "INTENTS" });
  await retailer.admin.do("subscriberRemove", subscriber);
  expect(await partner.errorCode(queueOf(id))).toBe("NOT_FOUND");
});

test("a webhook is refused on any host that the operator has not listed", async () => {
  const add = (url) => retailer.partner.refusal("webhookAdd", { url });
  expect(await add(new URL("/hook", retailer.url).href)).toBe("HOST_NOT_ALLOWED");
  for (const url of [`ftp://${endpoint.host}/`, `http://user@${endpoint.host}/`, "nowhere"])
    expect(await add(url)).toBe("INVALID_INPUT");
});

test("a webhook follows no redirect, is retried until it has failed, and can be replayed under the same id", async () => {
  endpoint.routes["/moved"] = (_, response) => response.writeHead(307, { location: "/elsewhere" }).end();
  const { subscription } = await retailer.partner.do(
    "webhookAdd",
    { url: `http://${endpoint.host}/moved` },
    "subscription { id }",
  );
  await scan(retailer.products.printer);
  const log = async () =>
    (
      await retailer.partner.get(
        "{ storedSubscriptions { nodes { webhook { deliveries { nodes { id state attempts outcome } } } } } }",
      )
    ).nodes.at(-1).webhook.deliveries.nodes[0];
  for (const [attempts, hours] of [0.01, 0.01, 0.01, 0.1, 0.6, 2.1].entries()) {
    await expect.poll(async () => (await log())?.attempts).toBeGreaterThan(attempts);
    retailer.advance(hours * HOUR);
  }
  await expect.poll(log).toMatchObject({ state: "FAILED", attempts: 7, outcome: "HTTP 307" });

  const { id: deliveryId } = await log();
  delete endpoint.routes["/moved"];
  expect(await retailer.rival.refusal("webhookReplay", { deliveryId })).toBe("NOT_FOUND");
  await retailer.partner.do("webhookReplay", { deliveryId });
  await expect.poll(log).toMatchObject({ state: "DELIVERED" });
  expect(endpoint.received.map(({ path, headers }) => [path, headers["webhook-id"]])).toEqual(
    Array(8).fill(["/moved", deliveryId]),
  );
  await retailer.partner.do("subscriptionRemove", { subscriptionId: subscription.id });
});

test("a jump of the clock during a call does not start the same call again", async () => {
  const answers = [];
  endpoint.routes["/slow"] = (_, response) => answers.push(() => response.writeHead(204).end());
  const url = `http://${endpoint.host}/slow`;
  const { subscription } = await retailer.partner.do("webhookAdd", { url }, "subscription { id }");
  await scan(retailer.products.printer);
  await expect.poll(() => answers).toHaveLength(1);

  retailer.advance(MINUTE);
  await sleep(700);
  for (const answer of answers) answer();
  await retailer.partner.do("subscriptionRemove", { subscriptionId: subscription.id });
  expect(answers).toHaveLength(1);
});

test("a partner that was away past the retention period is told so, and can go on from now", async () => {
  const subscriptionId = await subscribe(retailer.partner, { channel: "INTENTS" });
  await scan(retailer.products.printer);
  await retailer.partner.get("{ intentCursor }");
  retailer.advance(8 * DAY);
  await retailer.restart();

  await expect.poll(() => retailer.partner.errorCode(queueOf(subscriptionId))).toBe("CURSOR_EXPIRED");
  await retailer.partner.do("notificationsAcknowledge", { subscriptionId });
  await scan(retailer.products.printer);
  expect((await retailer.partner.get(queueOf(subscriptionId))).items).toHaveLength(1);
});

test.each([
  ["nothing", async () => {}],
  ["a rival's scans", async () => [await scan(retailer.products.rivalTv), await scan(retailer.products.rivalTv)]],
])("cursors expire by their age alone, with %s after them", async (_, elsewhere) => {
  const polled = await subscribe(retailer.partner, { channel: "INTENTS" });
  const left = await subscribe(retailer.partner, { channel: "INTENTS" });
  await scan(retailer.products.printer);
  const [{ cursor: ofIntent }] = (await retailer.partner.get(queueOf(polled))).items;
  const resumed = await subscribe(retailer.partner, { channel: "INTENTS" });
  await retailer.partner.do("notificationsAcknowledge", { subscriptionId: left, cursor: ofIntent });
  await elsewhere();

  async function poll() {
    const { cursor } = await retailer.partner.get(queueOf(polled));
    await retailer.partner.do("notificationsAcknowledge", { subscriptionId: polled, cursor });
  }
  const outcomes = async () => ({
    queues: await Promise.all([polled, left, resumed].map((id) => retailer.partner.errorCode(queueOf(id)))),
    intent: await retailer.partner.get(`{ intentEvent(cursor: "${ofIntent}") { cursor } }`),
  });
  retailer.advance(6 * DAY);
  await retailer.restart();
  await poll();
  expect(await outcomes()).toEqual({ queues: [undefined, undefined, undefined], intent: { cursor: ofIntent } });

  retailer.advance(2 * DAY);
  await retailer.restart();
  expect(await outcomes()).toEqual({ queues: [undefined, "CURSOR_EXPIRED", "CURSOR_EXPIRED"], intent: null });
});

test("a cursor that is no intent's gives no intent, or it would show that nothing else has happened since", async () => {
  const subscriptionId = await subscribe(retailer.partner, { channel: "INTENTS" });
  await scan(retailer.products.printer);
  const batch = await retailer.partner.get(queueOf(subscriptionId));
  const intentAt = (cursor) => retailer.partner.get(`{ intentEvent(cursor: "${cursor}") { cursor } }`);

  expect(await intentAt(batch.items[0].cursor)).toEqual({ cursor: batch.items[0].cursor });
  expect(await intentAt(batch.cursor)).toBeNull();
  expect(await intentAt(await retailer.partner.get("{ intentCursor }"))).toBeNull();
});

test("a batch does not tell a subcontractor of scans outside its grant, though they fill pages", async () => {
  const subscriptionId = await subscribe(retailer.subcontractor, { channel: "INTENTS" });
  await scan(retailer.products.printer, "east");
  await retailer.sql(
    "store",
    `INSERT INTO "Event" (topic, payload, at)
     SELECT topic, payload, at FROM "Event", generate_series(1, ${2 * PAGE_SIZE})
     WHERE id = (SELECT max(id) FROM "Event" WHERE topic LIKE 'intents/%' AND topic <> 'intents/chain')`,
  );
  const batch = () =>
    retailer.subcontractor.get(
      `{ notifications(subscriptionId: "${subscriptionId}") { hasMore items { __typename } } }`,
    );
  expect(await batch()).toEqual({ hasMore: false, items: [] });

  await scan(retailer.products.plainTv);
  expect(await batch()).toEqual({ hasMore: false, items: [{ __typename: "Notification" }] });
});

test("a renewed cursor outlasts the first, and skips no intent of the caller's", async () => {
  const renew = (cursor) => retailer.subcontractor.get(`{ intentCursor(after: "${cursor}") }`);
  const first = await retailer.subcontractor.get("{ intentCursor }");
  await scan(retailer.products.plainTv, "east");
  retailer.advance(6 * DAY);
  await retailer.restart();
  const second = await renew(first);
  retailer.advance(2 * DAY);
  await retailer.restart();
  expect(await retailer.subcontractor.errorCode(`{ intentCursor(after: "${first}") }`)).toBe("CURSOR_EXPIRED");

  await scan(retailer.products.plainTv);
  await retailer.subcontractor.get("{ intentCursor }");
  expect(await renew(second)).toBe(second);
  const feed = retailer.subcontractor.subscribe(`subscription { intents(after: "${second}") { store { id } } }`);
  expect(await feed.next()).toEqual({ store: { id: retailer.stores.west } });
});

test("a webhook keeps its place through a week in which nothing happens", async () => {
  // The end of a visit is an event too.
  retailer.advance(DAY / 4);
  await expect.poll(() => retailer.sql("store", `SELECT FROM "Visit" WHERE "endedAt" IS NULL`)).toEqual([]);
  await retailer.restart();
  const url = `http://${endpoint.host}/quiet`;
  const { subscription } = await retailer.partner.do("webhookAdd", { url }, "subscription { id }");
  const { organization } = await retailer.partner.get("{ viewer { organization { id } } }");
  async function ageOfCursor() {
    const [stored] = await retailer.sql("store", `SELECT cursor FROM "StoredSubscription" WHERE id = $1`, [
      subscription.id,
    ]);
    return retailer.clock() - new EventCursors(retailer.keys).open(`intents/${organization.id}`, stored.cursor).at;
  }
  retailer.advance(6 * DAY);
  await expect.poll(ageOfCursor).toBeLessThan(HOUR);
  retailer.advance(2 * DAY);
  await retailer.restart();

  await scan(retailer.products.printer);
  await expect.poll(() => endpoint.received.filter(({ path }) => path === "/quiet")).toHaveLength(1);
  const webhooks = await retailer.sql("store", `SELECT problem FROM "Webhook" WHERE id = $1`, [subscription.id]);
  expect(webhooks).toEqual([{ problem: null }]);
});

test("the SDK hands on no cursor that it could not renew", async () => {
  const holder = await retailer.newPartner();
  const partner = new Partner({ url: retailer.url, key: holder.key, chain: holder.chain, clock: retailer.clock });
  const kept = [];
  const intents = partner.intents({ after: "junk", onCursor: (cursor) => kept.push(cursor) });

  await expect(intents.next()).rejects.toMatchObject({ code: "CURSOR_INVALID" });
  expect(kept).toEqual([]);
});
