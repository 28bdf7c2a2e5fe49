import { randomUUID } from "node:crypto";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { createClient } from "graphql-sse";
import { Webhook } from "standardwebhooks";
import { SubscriptionClient } from "subscriptions-transport-ws";
import { describe, expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { useEndpoint } from "../support/endpoint.ts";
import { useRetailer } from "../support/retailer.ts";
import { publish } from "../support/shopper.ts";
import { bearer } from "../support/stock-clients.ts";

const endpoint = useEndpoint();
const retailer = useRetailer({ outboundHosts: endpoint });
const SELECTION = "cursor pseudonym product { gtin } store { id }";
const INTENTS = `subscription($after: String) { intents(after: $after) { ${SELECTION} } }`;

/** For the ways that hold a connection open. `open` returns how to close it. */
function streamed(open) {
  return async (holder, line) => {
    const start = await holder.get("{ intentCursor }");
    const receive = (event) => line.events.push(event);
    return {
      connect: () =>
        (line.close = open(
          holder,
          { after: line.events.at(-1)?.cursor ?? start },
          receive,
          () => (line.refused = true),
        )),
      disconnect: () => line.close(),
    };
  };
}

const serverSentEvents = (fetchFn) =>
  streamed((holder, variables, receive, refused) =>
    createClient({ url: retailer.url, headers: bearer(holder), retryAttempts: 0, fetchFn }).subscribe(
      { query: INTENTS, variables },
      {
        next: ({ data, errors }) =>
          data ? receive(data.intents) : errors[0].extensions.code === "UNAUTHENTICATED" && refused(),
        error: () => undefined,
        complete: () => undefined,
      },
    ),
  );

/** Each sets a holder up, and gives a way to connect and to disconnect. It fills `line.events`, and sets `line.refused`. */
const WAYS = {
  "graphql-ws": streamed((holder, variables, receive, refused) => {
    const feed = holder.subscribe(INTENTS, variables);
    const relay = setInterval(() => {
      for (const event of feed.events.splice(0)) receive(event);
      if (feed.ending === 4403) refused();
    }, 10);
    return () => {
      clearInterval(relay);
      feed.close();
    };
  }),

  "multipart HTTP, with Apollo Client": streamed((holder, variables, receive, refused) => {
    const apollo = new ApolloClient({
      link: new HttpLink({ uri: retailer.url, headers: bearer(holder) }),
      cache: new InMemoryCache(),
    });
    const subscription = apollo
      .subscribe({ query: gql(INTENTS), variables, fetchPolicy: "no-cache" })
      .subscribe(({ data, error }) => {
        if (data) receive(data.intents);
        else if (error.errors?.[0].extensions.code === "UNAUTHENTICATED") refused();
      });
    return () => subscription.unsubscribe();
  }),

  "server-sent events": serverSentEvents(fetch),

  "server-sent events, by GET": serverSentEvents((url, { body, headers, signal }) => {
    const { query, variables } = JSON.parse(body);
    return fetch(`${url}?${new URLSearchParams({ query, variables: JSON.stringify(variables) })}`, { headers, signal });
  }),

  "the legacy socket protocol": streamed((holder, variables, receive, refused) => {
    const url = retailer.url.replace("http", "ws");
    const client = new SubscriptionClient(url, { connectionParams: bearer(holder) }, WebSocket);
    client.client.on("close", (code) => code === 4403 && refused());
    client.request({ query: INTENTS, variables }).subscribe({ next: ({ data }) => receive(data.intents) });
    return () => client.close();
  }),

  async polling(holder, line) {
    const subscriptionId = (await holder.do("subscriptionAdd", { channel: "INTENTS" }, "subscription { id }"))
      .subscription.id;
    let polling;
    async function poll() {
      while (line.open) {
        const { data, errors } = await holder.send(
          `{ notifications(subscriptionId: "${subscriptionId}", first: 1) { cursor items { intent { ${SELECTION} } } } }`,
        );
        line.refused = errors?.[0].extensions.code === "UNAUTHENTICATED";
        if (errors) return;
        line.events.push(...data.notifications.items.map((item) => item.intent));
        await holder.refusal("notificationsAcknowledge", { subscriptionId, cursor: data.notifications.cursor });
      }
    }
    return {
      connect() {
        line.open = true;
        polling = poll();
      },
      disconnect() {
        line.open = false;
        return polling;
      },
    };
  },

  async webhooks(holder, line) {
    const path = `/${randomUUID()}`;
    const { subscription, secret } = await holder.do(
      "webhookAdd",
      { url: `http://${endpoint.host}${path}` },
      "subscription { id } secret",
    );
    endpoint.routes[path] = ({ body, headers }, response) => {
      if (line.open) line.events.push(new Webhook(secret).verify(body, headers).data);
      response.writeHead(line.open ? 204 : 503).end();
    };
    line.isRefused = async () =>
      (
        await retailer.sql("store", `SELECT problem FROM "Webhook" WHERE id = $1`, [subscription.id])
      )[0].problem?.startsWith("Paused");
    return { connect: () => (line.open = true), disconnect: () => (line.open = false) };
  },
};

describe.each(Object.entries(WAYS))("by %s", (_, setUp) => {
  test("a subcontractor hears its own intents in order, answers, resumes without a gap, and is cut off by a revocation above it", async () => {
    const { plainTv, printer, tv } = retailer.products;
    const partner = await retailer.newPartner({ like: retailer.partner });
    const middle = await retailer.delegate(partner, { limits: { regions: ["west"] } });
    const holder = await retailer.delegate(middle);
    const line = { events: [], isRefused: () => line.refused };
    const { connect, disconnect } = await setUp(holder, line);
    onTestFinished(disconnect);
    const heard = (...barcodes) =>
      expect.poll(() => line.events.map((event) => event.product.gtin.slice(1))).toEqual(barcodes);
    const shopper = await retailer.visitor();

    connect();
    await (await retailer.visitor({ store: "east" })).scan(tv);
    await shopper.scan(plainTv);
    await heard(plainTv);
    expect(await publish(holder, line.events[0].pseudonym)).toBe((await shopper.offers().next()).offer.id);

    await disconnect();
    await shopper.scan(printer);
    await shopper.scan(tv);
    connect();
    await heard(plainTv, printer, tv);

    await partner.do("grantRevoke", { grantId: middle.grantId });
    await expect.poll(line.isRefused).toBe(true);
    await (await retailer.visitor()).seenBy(partner, plainTv);
    await heard(plainTv, printer, tv);
  });
});
