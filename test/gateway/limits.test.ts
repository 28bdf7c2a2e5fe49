import { once } from "node:events";
import { request } from "node:http";
import { getIntrospectionQuery, Lexer, parse, print, Source, separateOperations } from "graphql";
import pg from "pg";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { Documents } from "../../gateway/limits/documents.ts";
import { OWN_OPERATIONS } from "../../generated/operations/own.ts";
import { api } from "../support/client.ts";
import { fileOf } from "../support/command.ts";
import { useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { basket, publish } from "../support/shopper.ts";

const MEBIBYTE = 2 ** 20;
const times = (count, each) => Array.from({ length: count }, (_, at) => each(at));

/** A socket that the test reads, or does not, by itself. */
async function rawSocket({ url, token }) {
  const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws");
  onTestFinished(() => socket.terminate());
  const messages = [];
  const closed = once(socket, "close").then(([code, reason]) => [code, String(reason)]);
  await once(
    socket.on("message", (text) => messages.push(JSON.parse(text))),
    "open",
  );
  socket.send(JSON.stringify({ type: "connection_init", payload: { authorization: token && `Bearer ${token}` } }));
  await Promise.race([once(socket, "message"), closed]);
  const subscribe = (id, query) => socket.send(JSON.stringify({ type: "subscribe", id, payload: { query } }));
  return { socket, messages, closed, subscribe };
}

test("every operation of Aislewise's own is within the limits, and so is introspection", () => {
  const documents = new Documents(() => true);
  const own = OWN_OPERATIONS.flatMap((text) => Object.values(separateOperations(parse(text))).map(print));
  for (const query of [...own, getIntrospectionQuery()]) expect(documents.admit(query, api)).not.toBeNull();
});

describe("the fixed limits", () => {
  const retailer = useRetailer();
  const problem = async (query) => (await retailer.anonymous.send(query)).errors?.[0];
  const tokensIn = (text, lexer = new Lexer(new Source(text)), count = 0) => {
    while (lexer.advance().kind !== "<EOF>") count++;
    return count;
  };

  test.each([
    ["fields", 500, (size) => `{ ${"__typename ".repeat(size)} }`],
    ["aliases", 50, (size) => `{ ${times(size, (at) => `a${at}: __typename`).join(" ")} }`],
    ["depth", 15, (size) => `{ __type(name: "Query") { ${"ofType { ".repeat(size - 2)} name ${"}".repeat(size)}`],
    // A page costs 1, and each of its 200 items 1 for `nodes` and 1 for each field.
    [
      "cost",
      50_000,
      (size) => `{ stores(first: 200) { nodes { ${"id ".repeat(248)} } } ${"__typename ".repeat(size - 49_801)} }`,
    ],
    [
      "tokens",
      10_000,
      (size) => {
        const query = (padding) => `query($q: [String!] = [${'"" '.repeat(padding)}]) { __typename }`;
        return query(size - tokensIn(query(0)));
      },
    ],
  ])("a query may have %s up to %i", async (limit, most, queryOf) => {
    expect((await problem(queryOf(most)))?.extensions.code).toBe(
      limit === "tokens" ? "GRAPHQL_VALIDATION_FAILED" : undefined,
    );
    expect(await problem(queryOf(most + 1))).toEqual({
      message: `The query is past the limit on ${limit}, which is ${most}.`,
      extensions: { code: "LIMIT_EXCEEDED" },
    });
  });

  test("fragments and nesting do not get round them", async () => {
    const doubling = `{ ...F0 } ${times(40, (at) => `fragment F${at} on Query { ...F${at + 1} ...F${at + 1} }`).join(" ")} fragment F40 on Query { __typename }`;
    for (const query of [doubling, `${"{ a ".repeat(3000)}${"}".repeat(3000)}`])
      expect((await problem(query)).extensions.code).toBe("LIMIT_EXCEEDED");
    const { messages, subscribe } = await rawSocket(retailer.anonymous);
    subscribe("1", doubling);
    await expect
      .poll(() => messages[1])
      .toMatchObject({ type: "error", payload: [{ extensions: { code: "LIMIT_EXCEEDED" } }] });
  });

  test("a body and a message may have 2 MiB, and a request one operation", async () => {
    const post = (body) =>
      fetch(retailer.url, { method: "POST", headers: { "content-type": "application/json" }, body });
    const operation = '{"query":"{ __typename }"}';
    expect((await post(operation.padEnd(2 * MEBIBYTE))).status).toBe(200);
    const tooLong = request(retailer.url, {
      method: "POST",
      headers: { "content-type": "application/json", "content-length": 2 * MEBIBYTE + 1 },
    });
    tooLong.on("error", () => undefined).flushHeaders();
    const [refusal] = await once(tooLong, "response");
    expect([refusal.statusCode, String(await once(refusal, "data"))]).toEqual([
      413,
      expect.stringContaining("at most 2097152 bytes"),
    ]);
    expect(await (await post(`[${operation}]`)).json()).toMatchObject({
      errors: [{ message: expect.stringContaining("Batching") }],
    });

    const { socket, messages, closed } = await rawSocket(retailer.anonymous);
    socket.send('{"type":"ping"}'.padEnd(2 * MEBIBYTE));
    await expect.poll(() => messages[1]).toEqual({ type: "pong" });
    socket.send('{"type":"ping"}'.padEnd(2 * MEBIBYTE + 1));
    expect((await closed)[0]).toBe(1009);
  });

  test("a page may have 200 items, a basket 2,000 lines and a grant chain 10 links", async () => {
    expect([
      await problem("{ stores(first: 200) { nodes { id } } }"),
      (await problem("{ stores(first: 201) { nodes { id } } }")).message,
    ]).toEqual([undefined, "first must be from 0 to 200."]);

    const settle = async (lines) =>
      (
        await retailer.till.attempt(
          "basketSettle",
          basket(retailer.stores.west, Array(lines).fill(retailer.products.printer), []),
        )
      ).userErrors;
    expect([await settle(2000), await settle(2001)]).toMatchObject([
      [],
      [{ message: expect.stringContaining("2000") }],
    ]);

    let holder = await retailer.newPartner({ limits: { depth: 8 } });
    while (holder.chain.length < 10) holder = await retailer.delegate(holder);
    await expect(retailer.holder([...holder.chain, holder.chain[9]], holder.key)).rejects.toThrow("at most 10 links");
  });

  test("a basket may have 50 offer codes", async () => {
    const refusal = (count) =>
      retailer.till.attempt(
        "basketSettle",
        basket(
          retailer.stores.west,
          retailer.products.printer,
          times(count, (at) => `CODE${at}`),
        ),
      );
    expect([await refusal(50), await refusal(51)].map(({ userErrors }) => userErrors[0].code)).toEqual([
      "NOT_FOUND",
      "INVALID_INPUT",
    ]);
  });

  test("an address may have 100 requests whose bodies have yet to come", async () => {
    const headers = { "content-type": "application/json", "content-length": 99, expect: "100-continue" };
    const stalled = times(100, () => request(retailer.url, { method: "POST", headers }).on("error", () => undefined));
    const stall = (each) =>
      once(
        each.once("continue", () => each.write("{")),
        "continue",
      );
    await Promise.all(stalled.map(stall));
    await expect
      .poll(() => problem("{ __typename }"))
      .toMatchObject({ message: expect.stringContaining("100 requests"), extensions: { code: "OVERLOADED" } });
    stalled.pop().destroy();
    await expect.poll(() => problem("{ __typename }")).toBeUndefined();
    for (const each of stalled) each.destroy();
  });

  test("a socket that goes on asking and reads nothing is cut off before the next ping would show it", async () => {
    const { socket } = await rawSocket(retailer.anonymous);
    const ping = JSON.stringify({ type: "ping", payload: { echo: "x".repeat(MEBIBYTE) } });
    socket.pause();
    let sent = 0;
    while (sent < 100 && !(await new Promise((done) => socket.send(ping, done)))) sent++;
    // The system's own buffers take some megabytes too.
    expect([sent > 4, sent < 100]).toEqual([true, true]);
  });

  test("an address has 120 attempts to sign in, and cannot pass for another", async () => {
    await retailer.sql("identity", `DELETE FROM "RateLimit"`);
    const attempt = (at) =>
      Object.assign(retailer.as(), { headers: { "x-forwarded-for": `10.0.0.${at}` } }).refusal("guestStart");
    await attempt(0);
    // The clock runs on while the test does, so the count is set to its last place instead of being used up.
    const setUsed = (count) =>
      retailer.sql("identity", `UPDATE "RateLimit" SET "fullAt" = now() + ${count} * interval '500 milliseconds'`);
    expect(await setUsed(119).then(() => attempt(1))).toBeUndefined();
    retailer.advance(-10_000);
    expect(await attempt(2)).toBe("RATE_LIMITED");
  });
});

describe("the limits that an operator sets", () => {
  const retailer = useRetailer({
    requestsPerMinute: 20,
    requestsAtOnce: 8,
    socketsPerCaller: 2,
    subscriptionsPerCaller: 3,
    stallSeconds: 1,
    trustedProxies: "127.0.0.1",
  });

  test("each caller has its rate, and behind a trusted proxy each address has", async () => {
    const from = (address) => Object.assign(retailer.as(), { headers: { "x-forwarded-for": `6.6.6.6, ${address}` } });
    const codes = [];
    while (codes.length < 21) codes.push(await from("10.0.0.1").errorCode("{ __typename }"));
    expect([...codes, await from("10.0.0.2").errorCode("{ __typename }")]).toEqual([
      ...Array(20),
      "RATE_LIMITED",
      undefined,
    ]);
  });

  test("a caller has so many sockets and subscriptions, and gets each place back", async () => {
    const staff = await retailer.account("STAFF", { name: "Sam", storeId: retailer.stores.west });
    const one = await rawSocket(staff);
    const two = await rawSocket(staff);
    const three = await rawSocket(staff);
    expect(await three.closed).toEqual([1013, "A caller may have 2 sockets open."]);
    for (const id of "abcd") one.subscribe(id, "subscription { intents { cursor } }");
    await expect
      .poll(() => one.messages.slice(1))
      .toMatchObject([{ id: "d", payload: [{ message: "A caller may have 3 subscriptions open." }] }]);

    one.socket.close();
    await one.closed;
    expect([two.socket.readyState, (await rawSocket(staff)).messages]).toEqual([
      WebSocket.OPEN,
      [{ type: "connection_ack" }],
    ]);
    two.socket.close();
    await two.closed;
    const intents = await staff.intents("cursor");
    // No brand's agent hears of this product. Its request would take one of the slots that the next test counts.
    await (await retailer.visitor()).scan(await shopFloor(retailer).product(100, { brand: "No partner's" }));
    expect(await intents.next()).toHaveProperty("cursor");
  });

  test("work past the limit is shed with an error to try again on, until there is room", async () => {
    const blocker = new pg.Client(new URL(`/${retailer.prefix}_identity`, inject("postgresUrl")).href);
    await blocker.connect();
    const caller = await retailer.account("ADMIN", { name: "Kim" });
    await blocker.query('BEGIN; LOCK "Tier"');
    const answers = [];
    const asking = times(9, async () => answers.push(await caller.errorCode("{ tiers { nodes { name } } }")));
    await expect.poll(() => answers).toEqual(["OVERLOADED"]);
    const shed = await fetch(`${retailer.url}?query={__typename}`);
    expect([shed.status, shed.headers.get("retry-after")]).toEqual([503, "1"]);
    await blocker.end();
    await Promise.all(asking);
    expect([answers, await caller.errorCode("{ __typename }")]).toEqual([["OVERLOADED", ...Array(8)], undefined]);
  });

  test("requests whose bodies never come give their places back", async () => {
    const stalled = times(8, () =>
      request(retailer.url, { method: "POST", headers: { "content-type": "application/json", "content-length": 99 } }),
    );
    await Promise.all(stalled.map((each) => new Promise((dropped) => each.on("error", dropped).flushHeaders())));
    expect(await retailer.till.errorCode("{ __typename }")).toBeUndefined();
  });

  test("a subscription whose id was used again still ends with its socket", async () => {
    const staff = await retailer.account("STAFF", { name: "Lee", storeId: retailer.stores.west });
    const query = "subscription { intents { cursor } }";
    const { socket, subscribe, closed } = await rawSocket(staff);
    for (let round = 0; round < 3; round++) {
      socket.send(JSON.stringify({ type: "complete", id: "1" }));
      subscribe("1", query);
    }
    await (await retailer.visitor()).scan(retailer.products.printer);
    socket.close();
    await closed;
    const again = await rawSocket(staff);
    for (const id of "abcd") again.subscribe(id, query);
    await expect.poll(() => again.messages.slice(1).map(({ id }) => id)).toEqual(["d"]);
  });

  test("a subscriber that stops reading is cut off, and resumes without a gap", async () => {
    const shopper = await retailer.visitor();
    const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.plainTv);
    await publish(retailer.partner, pseudonym);
    const { socket, messages, subscribe, closed } = await rawSocket(shopper);
    subscribe("1", `subscription { offers(visitId: "${shopper.visitId}") { cursor offer { id } } }`);
    await expect.poll(() => messages.length).toBeGreaterThan(1);
    socket.pause();
    // Only writing shows that the other end has gone.
    await expect
      .poll(() => new Promise((done) => socket.ping("", undefined, done)), { interval: 100 })
      .toBeInstanceOf(Error);
    const missed = await publish(retailer.partner, pseudonym);
    socket.resume();
    await closed;
    expect((await shopper.offers("id", messages.at(-1).payload.data.offers.cursor).next()).offer.id).toBe(missed);
  });

  test("with registered operations, only those and Aislewise's own are run", async () => {
    await retailer.restart({
      requestsPerMinute: 1000,
      registeredOperations: await fileOf("\uFEFFquery Name {\r\n  chain { name }\r\n}\r\n", "known.graphql"),
    });
    const codes = [
      "query Name{chain{__typename name}}",
      "query IntentCursor { intentCursor }",
      "query Name { chain { color } }",
      "query Name { chain { name } } query Name { chain { color } }",
      getIntrospectionQuery(),
    ];
    expect(await Promise.all(codes.map((query) => retailer.partner.errorCode(query)))).toEqual([
      undefined,
      undefined,
      ...Array(3).fill("OPERATION_NOT_REGISTERED"),
    ]);
    expect(await retailer.partner.subscribe("subscription { intents { at } }").ended()).toBe(
      "OPERATION_NOT_REGISTERED",
    );
  });
});
