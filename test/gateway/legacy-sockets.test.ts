import { ApolloClient, gql, InMemoryCache } from "@apollo/client";
import { WebSocketLink } from "@apollo/client/link/ws";
import { SubscriptionClient } from "subscriptions-transport-ws";
import { expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { useRetailer } from "../support/retailer.ts";
import { bearer, openSocket } from "../support/stock-clients.ts";

const retailer = useRetailer({ socketsPerCaller: 2, subscriptionsPerCaller: 2, stallSeconds: 2 });
const INTENTS = "subscription { intents { cursor } }";
const newStaff = () => retailer.account("STAFF", { name: "Sam", storeId: retailer.stores.west });

async function legacySocket(client) {
  const opened = await openSocket(retailer, "graphql-ws");
  opened.say({ type: "connection_init", payload: bearer(client) });
  return {
    ...opened,
    start: (id, query) => opened.say({ type: "start", id, payload: { query, operationName: "", variables: null } }),
    answers: () => opened.messages.filter(({ id }) => id),
  };
}

test("subscriptions-transport-ws gets a query's result, and a refusal with its code", async () => {
  const url = retailer.url.replace("http", "ws");
  const client = new SubscriptionClient(url, { connectionParams: bearer(retailer.shopper) }, WebSocket);
  onTestFinished(() => client.close());
  const run = (query) => new Promise((done) => client.request({ query }).subscribe({ next: done, error: done }));
  expect(await Promise.all([run("{ viewer { kind } }"), run(INTENTS)])).toMatchObject([
    { data: { viewer: { kind: "SHOPPER" } } },
    { name: "GraphQLError", extensions: { code: "FORBIDDEN" } },
  ]);
});

test("Apollo Client shows a refusal's message over the legacy protocol", async () => {
  const socket = new SubscriptionClient(retailer.url.replace("http", "ws"), {}, WebSocket);
  onTestFinished(() => socket.close());
  const client = new ApolloClient({ link: new WebSocketLink(socket), cache: new InMemoryCache() });
  await expect(client.query({ query: gql(`{ chain { ${"a: name ".repeat(51)} } }`) })).rejects.toThrow(
    "limit on aliases",
  );
});

test("operations that were sent before the acknowledgement run after it, and the client can end the socket", async () => {
  const { messages, start, say, closed } = await legacySocket(await newStaff());
  start(1, "{ viewer { kind } }");
  await expect
    .poll(() => messages)
    .toEqual([
      { type: "connection_ack" },
      { type: "ka" },
      { type: "data", id: "1", payload: { data: { viewer: { kind: "STAFF" } } } },
      { type: "complete", id: "1" },
    ]);
  say({ type: "connection_terminate", payload: null });
  expect((await closed)[0]).toBe(1000);
});

test("a bad token is refused with a message, and what was sent behind it does not run", async () => {
  const sessions = () => retailer.sql("identity", `SELECT count(*) FROM "Session"`);
  const before = await sessions();
  const { messages, start, closed } = await legacySocket({ token: "awt_unknown" });
  start("1", "mutation { guestStart { refreshToken } }");
  expect([await closed, messages, await sessions()]).toEqual([
    [4403, "Forbidden"],
    [{ type: "connection_error", payload: { message: "Forbidden" } }],
    before,
  ]);
});

test("both protocols count towards one limit on sockets and on subscriptions, and stop frees a place", async () => {
  const staff = await newStaff();
  const current = await openSocket(retailer, "graphql-transport-ws");
  current.say({ type: "connection_init", payload: bearer(staff) });
  await expect.poll(() => current.messages).toHaveLength(1);
  const { start, say, answers } = await legacySocket(staff);
  for (const id of "abc") start(id, INTENTS);
  const error = {
    name: "GraphQLError",
    message: "A caller may have 2 subscriptions open.",
    extensions: { code: "LIMIT_EXCEEDED" },
  };
  await expect.poll(answers).toEqual([{ type: "error", id: "c", payload: { ...error, errors: [error] } }]);

  const third = await legacySocket(staff);
  const message = "A caller may have 2 sockets open.";
  expect([await third.closed, third.messages]).toEqual([
    [1013, message],
    [{ type: "connection_error", payload: { message } }],
  ]);

  say({ type: "stop", id: "a" });
  const hasPlace = async () => {
    const seen = current.messages.length;
    const query = `subscription { intents(after: "no cursor") { cursor } }`;
    current.say({ type: "subscribe", id: `${seen}`, payload: { query } });
    await expect.poll(() => current.messages.length).toBeGreaterThan(seen);
    return current.messages.at(-1).payload[0].extensions.code;
  };
  await expect.poll(hasPlace).toBe("CURSOR_INVALID");
});

test("a subscription that is sent twice runs once, and another operation cannot take its id", async () => {
  const shopper = await retailer.visitor();
  await shopper.scan(retailer.products.tv);
  const { start, answers, closed } = await legacySocket(shopper);
  const offers = `subscription { offers(visitId: "${shopper.visitId}") { offer { title } } }`;
  start("1", offers);
  start("1", offers);
  await expect
    .poll(() => answers().map(({ payload }) => payload.data.offers.offer.title))
    .toEqual(["5% off this television", "$100 off the Vista 55″"]);
  start("1", INTENTS);
  expect((await closed)[0]).toBe(4409);
});

test.each(["not JSON", "null", '{"type":"subscribe","id":"1"}', '{"type":"start","id":"1","payload":{"query":7}}'])(
  "the message %s closes the socket",
  async (text) => {
    const { socket, closed } = await legacySocket(retailer.anonymous);
    socket.send(text);
    expect(await closed).toEqual([4400, "Invalid message received"]);
  },
);

test("a client that stops reading is cut off", async () => {
  const { socket, messages } = await legacySocket(await newStaff());
  await expect.poll(() => messages).toHaveLength(2);
  socket.pause();
  // Only writing shows that the other end has gone.
  await expect
    .poll(() => new Promise((done) => socket.ping("", undefined, done)), { interval: 100 })
    .toBeInstanceOf(Error);
});

test("a client that offers both protocols gets the current one, and one that offers none is told their names", async () => {
  const both = await openSocket(retailer, ["graphql-ws", "graphql-transport-ws"]);
  expect(both.socket.protocol).toBe("graphql-transport-ws");
  expect(await (await openSocket(retailer)).closed).toEqual([
    4406,
    "Use the subprotocol graphql-transport-ws or graphql-ws",
  ]);
});

test("the socket closes when its token expires", async () => {
  const { messages, closed } = await legacySocket(await newStaff());
  await expect.poll(() => messages).toHaveLength(2);
  retailer.advance(13 * 3_600_000);
  expect(await closed).toEqual([4403, "The token has ended"]);
});

test.each([
  ["graphql-ws", "start", "stop", "data"],
  ["graphql-transport-ws", "subscribe", "complete", "next"],
])("over %s, an id can be used again at once, and each event arrives once", async (protocol, start, stop, next) => {
  const shopper = await retailer.visitor();
  const { say, messages } = await openSocket(retailer, protocol);
  say({ type: "connection_init", payload: bearer(shopper) });
  await expect.poll(() => messages).toContainEqual({ type: "connection_ack" });
  function restartAs(alias) {
    say({ type: stop, id: "1" });
    say({
      type: start,
      id: "1",
      payload: { query: `subscription { ${alias}: offers(visitId: "${shopper.visitId}") { cursor } }` },
    });
  }
  const received = () =>
    messages.filter(({ id }) => id).map(({ type, payload }) => [type, ...Object.keys(payload?.data ?? {})]);

  // The first is stopped while it starts, and the second while it runs.
  restartAs("first");
  restartAs("second");
  await shopper.scan(retailer.products.tv);
  await expect.poll(received).toEqual(Array(2).fill([next, "second"]));
  restartAs("third");
  await expect.poll(() => received().slice(2)).toEqual(Array(2).fill([next, "third"]));
});
