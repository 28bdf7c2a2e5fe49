import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { fetchExchange, subscriptionExchange, Client as Urql } from "@urql/core";
import { persistedExchange } from "@urql/exchange-persisted";
import { createClient } from "graphql-ws";
import { describe, expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { fileOf } from "../support/command.ts";
import { useRetailer } from "../support/retailer.ts";
import { bearer, collect, hashed, manifestOf, openSocket, send, sha256 } from "../support/stock-clients.ts";

const retailer = useRetailer({ trustedProxies: "127.0.0.1" });

const NOT_FOUND = {
  errors: [{ message: "PersistedQueryNotFound", extensions: { code: "PERSISTED_QUERY_NOT_FOUND" } }],
};
const NAME = "query Name { chain { name } }";
const PRODUCT = "query Product($barcode: String!) { product(barcode: $barcode) { gtin } }";
const OFFERS = "subscription Offers($visitId: ID!) { offers(visitId: $visitId) { offer { title } } }";
const GUEST = "mutation Guest { guestStart { refreshToken } }";
const FIRST_OFFER = { offers: { offer: { title: "5% off this television" } } };

const byHash = (client, query, more, options) => send(client, { extensions: hashed(sha256(query)), ...more }, options);
const register = (client, query, more, options) => byHash(client, query, { query, ...more }, options);
const knows = async (client, query) =>
  (await (await byHash(client, query)).json()).errors?.[0].message !== "PersistedQueryNotFound";
const outcomeOf = async (sent) => [(await sent).status, (await (await sent).json()).errors?.[0].extensions.code];
const from = (address) => Object.assign(retailer.as(), { headers: { "x-forwarded-for": address } });

async function shopperWithOffer() {
  const shopper = await retailer.visitor();
  await shopper.scan(retailer.products.tv);
  return { shopper, variables: { visitId: shopper.visitId } };
}

/** A `fetch` that notes each request's method, and whether it had the query's text. */
function recorder() {
  const requests = [];
  function record(url, options) {
    const hasText = options.body ? "query" in JSON.parse(options.body) : new URL(url).searchParams.has("query");
    requests.push(`${options.method} ${hasText ? "text" : "hash"}`);
    return fetch(url, options);
  }
  return { requests, fetch: record };
}

function firstOf(subscribe) {
  return new Promise((resolve) => {
    const subscription = subscribe(resolve);
    onTestFinished(() => subscription.unsubscribe());
  });
}

describe("stock clients", () => {
  test("Apollo Client sends a subscription's text once, and then only its hash", async () => {
    const { shopper, variables } = await shopperWithOffer();
    const { requests, fetch } = recorder();
    const link = new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(
      new HttpLink({ uri: retailer.url, headers: bearer(shopper), fetch }),
    );
    for (const _ of [1, 2]) {
      const apollo = new ApolloClient({ link, cache: new InMemoryCache() });
      const first = await firstOf((next) => apollo.subscribe({ query: gql(OFFERS), variables }).subscribe(next));
      expect(first.data).toMatchObject(FIRST_OFFER);
    }
    expect(requests).toEqual(["GET hash", "POST text", "GET hash"]);
  });

  test("urql runs a query, a mutation and a subscription by their hashes", async () => {
    const { shopper, variables } = await shopperWithOffer();
    const { requests, fetch } = recorder();
    const urql = new Urql({
      url: retailer.url,
      fetch,
      fetchOptions: { headers: bearer(shopper) },
      fetchSubscriptions: true,
      exchanges: [persistedExchange({ enableForMutation: true, enableForSubscriptions: true }), fetchExchange],
    });
    const { tv, printer } = retailer.products;
    for (const barcode of [tv, printer])
      expect((await urql.query(PRODUCT, { barcode })).data).toEqual({ product: { gtin: `0${barcode}` } });
    expect(requests.splice(0)).toEqual(["GET hash", "GET text", "GET hash"]);

    expect((await firstOf((next) => urql.subscription(OFFERS, variables).subscribe(next))).data).toEqual(FIRST_OFFER);
    expect((await urql.mutation(GUEST, {})).data.guestStart.refreshToken).toEqual(expect.any(String));
    expect(requests).toEqual(["POST hash", "POST text", "POST hash", "POST text"]);
  });

  test("urql subscribes by a hash over a socket", async () => {
    const { shopper, variables } = await shopperWithOffer();
    const url = retailer.url.replace("http", "ws");
    const sockets = createClient({ url, webSocketImpl: WebSocket, connectionParams: bearer(shopper) });
    onTestFinished(() => sockets.dispose());
    const hadText = [];
    const forwardSubscription = (request) => ({
      subscribe(sink) {
        hadText.push(Boolean(request.query));
        return { unsubscribe: sockets.subscribe({ ...request, query: request.query ?? "" }, sink) };
      },
    });
    const exchanges = [
      persistedExchange({ enableForSubscriptions: true }),
      subscriptionExchange({ forwardSubscription }),
    ];
    for (const _ of [1, 2]) {
      const urql = new Urql({ url: retailer.url, exchanges });
      expect((await firstOf((next) => urql.subscription(OFFERS, variables).subscribe(next))).data).toEqual(FIRST_OFFER);
    }
    expect(hadText).toEqual([false, true, false]);
  });

  test.each([
    ["graphql-transport-ws", "subscribe", "next"],
    ["graphql-ws", "start", "data"],
  ])("over %s, a client can send the text under the same id, as Apollo Kotlin does", async (protocol, start, next) => {
    const { shopper, variables } = await shopperWithOffer();
    const { messages, say } = await openSocket(retailer, protocol);
    const answers = () => messages.filter(({ id }) => id === "1").slice(0, 2);
    say({ type: "connection_init", payload: bearer(shopper) });
    await expect.poll(() => messages[0]).toEqual({ type: "connection_ack" });
    const payload = { operationName: "Offers", variables, extensions: hashed(sha256(OFFERS)) };
    say({ type: start, id: "1", payload });
    await expect.poll(answers).toHaveLength(1);
    say({ type: start, id: "1", payload: { ...payload, query: OFFERS } });
    await expect.poll(answers).toEqual([
      { type: next, id: "1", payload: NOT_FOUND },
      { type: next, id: "1", payload: { data: FIRST_OFFER } },
    ]);
  });
});

describe("a hash", () => {
  test.each([
    ["GET", "multipart/mixed;deferSpec=20220824, application/json"],
    ["POST", "application/graphql-response+json"],
    ["GET", "multipart/mixed;subscriptionSpec=1.0, application/json"],
    ["POST", "text/event-stream"],
  ])("that is unknown gets status 200 and JSON, by %s with Accept: %s", async (method, accept) => {
    const response = await byHash(retailer.shopper, "{ neverSent }", {}, { method, headers: { accept } });
    expect([response.status, response.headers.get("cache-control"), await response.json()]).toEqual([
      200,
      "no-store",
      NOT_FOUND,
    ]);
  });

  test("of another text is refused, and neither text is kept", async () => {
    const shopper = await retailer.account("SHOPPER");
    const sent = byHash(shopper, NAME, { query: GUEST });
    expect(await outcomeOf(sent)).toEqual([400, "PERSISTED_QUERY_HASH_MISMATCH"]);
    expect([await knows(shopper, NAME), await knows(shopper, GUEST)]).toEqual([false, false]);
  });

  test.each([
    { extensions: { persistedQuery: { version: 2, sha256Hash: sha256(NAME) } } },
    { extensions: { persistedQuery: { version: 1, sha256Hash: 7 } } },
    { extensions: { persistedQuery: "yes" } },
    { extensions: hashed(sha256(NAME)), query: { kind: "Document" } },
  ])("in the request %j is refused", async (parameters) => {
    expect(await outcomeOf(send(retailer.shopper, parameters))).toEqual([400, "BAD_REQUEST"]);
  });

  test.each(["application/json", "text/event-stream"])("of a mutation is not run by GET, as %s", async (accept) => {
    const sessions = () => retailer.sql("identity", `SELECT count(*) FROM "Session"`);
    await register(retailer.anonymous, GUEST);
    const before = await sessions();
    const response = await byHash(retailer.anonymous, GUEST, {}, { method: "GET", headers: { accept } });
    expect([response.status, response.headers.get("allow"), await sessions()]).toEqual([405, "POST", before]);
    await byHash(retailer.anonymous, GUEST);
    expect(await sessions()).not.toEqual(before);
  });

  test("of a query past the limits is not kept", async () => {
    const query = `{ ${"__typename ".repeat(501)} }`;
    expect(await outcomeOf(register(retailer.shopper, query))).toEqual([400, "LIMIT_EXCEEDED"]);
    expect(await knows(retailer.shopper, query)).toBe(false);
  });

  test("is known only to the caller that sent its text, also with a new token", async () => {
    const query = `{ product(barcode: "${retailer.products.tv}") { name } }`;
    const shopper = await retailer.account("SHOPPER");
    await register(shopper, query);
    await register(retailer.subcontractor, query);
    const askers = [await retailer.signIn(shopper), retailer.partner, retailer.shopper2, retailer.anonymous];
    expect(await Promise.all(askers.map((each) => knows(each, query)))).toEqual([true, false, false, false]);
  });

  test("sent without a token is known only at its address, and not at all if its text holds a value", async () => {
    const [here, there] = [from("10.0.0.1"), from("10.0.0.2")];
    const page = "{ stores(first: 200) { nodes { name } } }";
    await register(here, page);
    expect([await knows(here, page), await knows(there, page)]).toEqual([true, false]);

    const scan = `{ product(barcode: "${retailer.products.tv}") { name } }`;
    expect((await (await register(here, scan)).json()).data.product.name).toContain("TV");
    expect(await knows(here, scan)).toBe(false);
  });
});

describe("with Apollo's manifest as the registered operations", () => {
  test("its operations run by id alone or by text, others do not, and each request is counted once", async () => {
    const tooWide = `query Wide { ${"setupNeeded ".repeat(501)} }`;
    const manifest = manifestOf({ [sha256(NAME)]: NAME, "offers-v2": OFFERS, guest: GUEST, wide: tooWide });
    const { shopper, variables } = await shopperWithOffer();
    await retailer.restart({
      registeredOperations: await fileOf(JSON.stringify(manifest), "manifest.json"),
      requestsPerMinute: 12,
    });
    const byId = (id, more, options) => send(shopper, { extensions: hashed(id), ...more }, options);
    const name = { data: { chain: { name: "Larkspur" } } };

    expect(await (await byId(sha256(NAME), {}, { method: "GET" })).json()).toEqual(name);
    expect(await shopper.send("query Name{chain{name __typename}}")).toMatchObject(name);
    const stream = await byId("offers-v2", { variables }, { method: "GET", headers: { accept: "text/event-stream" } });
    await expect.poll(collect(stream)).toContain(JSON.stringify(FIRST_OFFER));

    const other = "query Name { chain { color } }";
    expect([
      await outcomeOf(byId("guest", {}, { method: "GET" })),
      await outcomeOf(byId("wide")),
      await outcomeOf(byId(sha256(NAME), { query: other })),
      await outcomeOf(register(shopper, other)),
      await outcomeOf(byHash(shopper, other)),
    ]).toEqual([
      [405, "BAD_REQUEST"],
      [400, "LIMIT_EXCEEDED"],
      [403, "OPERATION_NOT_REGISTERED"],
      [403, "OPERATION_NOT_REGISTERED"],
      [200, "PERSISTED_QUERY_NOT_FOUND"],
    ]);

    // Eight of the twelve are used. The allowance refills while the test runs, so a few more than four may pass.
    const statuses = await Promise.all(Array.from({ length: 10 }, async () => (await byId("unknown")).status));
    expect(statuses.filter((status) => status === 200).length).toBeGreaterThanOrEqual(4);
    expect(statuses).toContain(429);
  });
});
