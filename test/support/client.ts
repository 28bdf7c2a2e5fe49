import { readFileSync } from "node:fs";
import { buildSchema } from "graphql";
import { createClient } from "graphql-ws";
import { request } from "undici";
import { expect, onTestFinished } from "vitest";
import WebSocket from "ws";

export const api = buildSchema(readFileSync("schema/api.graphql", "utf8"));

/** A client of the public API that uses only an HTTP client and the standard graphql-ws client. */
export class Client {
  constructor(url, token) {
    this.url = url;
    this.token = token;
  }

  /** Returns the whole response, including any errors. */
  async send(query, variables) {
    const response = await request(this.url, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        ...this.headers,
        ...(this.token && { authorization: `Bearer ${this.token}` }),
      },
      body: JSON.stringify({ query, variables }),
    });
    return response.body.json();
  }

  /** The value of the operation's one root field. Any GraphQL error fails the test. */
  async get(query, variables) {
    const { data, errors } = await this.send(query, variables);
    if (errors) throw new Error(`${query}\n${JSON.stringify(errors, null, 2)}`);
    return Object.values(data)[0];
  }

  /** The code of the first GraphQL error, if there is one. */
  async errorCode(query, variables) {
    return (await this.send(query, variables)).errors?.[0].extensions.code;
  }

  /** Runs a mutation, and returns its payload, including `userErrors`. */
  attempt(name, input, selection = "") {
    return this.get(mutation(name, input, selection), { input });
  }

  /** Runs a mutation that must succeed. */
  async do(name, input, selection) {
    const { userErrors, ...payload } = await this.attempt(name, input, selection);
    if (userErrors.length > 0) throw new Error(`${name} was refused: ${JSON.stringify(userErrors)}`);
    return payload;
  }

  /** The code with which a mutation is refused, from a GraphQL error or from `userErrors`. */
  async refusal(name, input) {
    const { data, errors } = await this.send(mutation(name, input, ""), { input });
    return errors?.[0].extensions.code ?? data[name].userErrors[0]?.code;
  }

  /** Subscribes on a new socket, which is closed when the test ends. */
  subscribe(query, variables) {
    const client = createClient({
      url: this.url.replace("http", "ws"),
      webSocketImpl: WebSocket,
      connectionParams: this.token ? { authorization: `Bearer ${this.token}` } : {},
      retryAttempts: 0,
    });
    const feed = new Feed(client, { query, variables });
    onTestFinished(() => feed.close());
    return feed;
  }

  /** Subscribes to intents from now on. */
  async intents(selection = "pseudonym product { gtin } store { id }") {
    return this.subscribe(`subscription($after: String) { intents(after: $after) { cursor ${selection} } }`, {
      after: await this.get("{ intentCursor }"),
    });
  }
}

class Feed {
  /** The root field of each result so far. */
  events = [];
  /** The errors that came with results. */
  errors = [];
  /** How the subscription ended: `complete`, an error's code, or the socket's close code. */
  ending;
  #taken = 0;

  constructor(client, payload) {
    this.client = client;
    this.close = client.subscribe(payload, {
      next: ({ data, errors = [] }) => {
        this.errors.push(...errors);
        this.events.push(data && Object.values(data)[0]);
      },
      error: (cause) => {
        this.refusal = Array.isArray(cause) ? cause[0] : undefined;
        this.ending = this.refusal?.extensions.code ?? cause.code ?? "failed";
      },
      complete: () => (this.ending ??= "complete"),
    });
  }

  async next() {
    return (await this.take(1))[0];
  }

  async take(count) {
    await expect.poll(() => this.events.length, { message: "events" }).toBeGreaterThanOrEqual(this.#taken + count);
    this.#taken += count;
    return this.events.slice(this.#taken - count, this.#taken);
  }

  async ended() {
    await expect.poll(() => this.ending).toBeDefined();
    return this.ending;
  }
}

function mutation(name, input, selection) {
  const [variables, args] = input === undefined ? ["", ""] : [`($input: ${inputTypeOf(name)})`, "(input: $input)"];
  return `mutation${variables} { ${name}${args} { ${selection} userErrors { code field message } } }`;
}

function inputTypeOf(name) {
  return String(api.getMutationType().getFields()[name].args[0].type);
}
