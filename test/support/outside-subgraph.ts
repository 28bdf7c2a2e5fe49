import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { ApolloServer, HeaderMap } from "@apollo/server";
import { ApolloServerPluginInlineTraceDisabled } from "@apollo/server/plugin/disabled";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";
import { createYoga } from "graphql-yoga";
import { afterAll, beforeAll } from "vitest";

export const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])`;

/** What a subgraph of the retailer declares in order to use the access directives. */
export const ACCESS = `
  directive @public on OBJECT | FIELD_DEFINITION
  directive @right(any: [Right!]!, scope: [GrantScope!]) on OBJECT | FIELD_DEFINITION
  directive @needToKnow(category: DataCategory!) on FIELD_DEFINITION
  enum Right { SHOP CATALOGUE_MANAGE ADVICE_GIVE INTENTS_READ }
  enum GrantScope { ANY }
  enum DataCategory { EMAIL SEGMENT PURCHASE_HISTORY }`;

/** Each makes a function from a request to `{ status, body }`. */
const STOCK_SERVERS = {
  async apollo(schema) {
    const plugins = [ApolloServerPluginInlineTraceDisabled()];
    const server = new ApolloServer({ schema, plugins, stopOnTerminationSignals: false });
    await server.start();
    return async ({ headers, body }) => {
      const answer = await server.executeHTTPGraphQLRequest({
        httpGraphQLRequest: {
          method: "POST",
          headers: new HeaderMap(Object.entries(headers)),
          search: "",
          body: JSON.parse(body),
        },
        context: async () => ({ headers }),
      });
      return { status: answer.status ?? 200, body: answer.body.string };
    };
  },
  async yoga(schema) {
    const yoga = createYoga({ schema, logging: false });
    return async ({ headers, body }) => {
      const answer = await yoga.fetch("http://yoga/graphql", { method: "POST", headers, body }, { headers });
      return { status: answer.status, body: await answer.text() };
    };
  },
};

/**
 * A host on loopback for outside subgraphs, each at a path of its own. Pass it as the setting `outboundHosts`.
 * `at(name)` returns the server at that path.
 */
export function useOutsideHost() {
  const servers = new Map();
  const listener = createServer(async (incoming, response) => {
    const server = servers.get(incoming.url.split("?")[0]);
    const request = { headers: incoming.headers, body: await text(incoming) };
    if (!server) return response.writeHead(404).end();
    server.received.push(request);
    if (server.misbehave) return server.misbehave(response, request);
    const { status, body } = await server.answer(request);
    response.writeHead(status, { "content-type": "application/json" }).end(body);
  });
  beforeAll(() => once(listener.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => {
    listener.closeAllConnections();
    listener.close();
  });

  const host = () => `127.0.0.1:${listener.address().port}`;
  function at(name) {
    const path = `/${name}`;
    if (!servers.has(path)) servers.set(path, new OutsideServer(name, `http://${host()}${path}`));
    return servers.get(path);
  }
  return { toString: host, at };
}

class OutsideServer {
  /** The headers and the body of each request. */
  received = [];
  /** Set it to a function of the response and the request, to answer in place of the server. */
  misbehave;

  constructor(name, url) {
    this.name = name;
    this.url = url;
  }

  /** Runs a stock server with this schema from now on. A resolver's context has the request's `headers`. */
  async serve(sdl, resolvers = {}, kind = "apollo") {
    this.misbehave = undefined;
    this.answer = await STOCK_SERVERS[kind](buildSubgraphSchema({ typeDefs: parse(`${LINK} ${sdl}`), resolvers }));
    return this;
  }

  /** Gives this answer to every request, whatever it asks. */
  always(answer) {
    this.misbehave = (response) => response.end(typeof answer === "string" ? answer : JSON.stringify(answer));
    return this;
  }

  /** Publishes a text that a stock server might refuse to start with. */
  claim(sdl) {
    return this.always({ data: { _service: { sdl } } });
  }

  get input() {
    return { name: this.name, url: this.url };
  }

  /** Publishes what it serves now, and returns the version's id. */
  async publish(publisher) {
    return (await publisher.do("subgraphPublish", this.input, "subgraph { id }")).subgraph.id;
  }

  /** Publishes and approves what it serves now, and returns the version's id. */
  async join(publisher, admin) {
    const subgraphId = await this.publish(publisher);
    await admin.do("subgraphApprove", { subgraphId, public: true });
    return subgraphId;
  }
}
