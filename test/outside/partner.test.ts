import { beforeAll, describe, expect, test, vi } from "vitest";
import { examples } from "../../web/graphiql/examples.ts";
import { useOutsideHost } from "../support/outside-subgraph.ts";
import { useRetailer } from "../support/retailer.ts";

const host = useOutsideHost();
const retailer = useRetailer({
  outboundHosts: host,
  schemaSwitchSeconds: 0,
  // A copy is made only when a test asks for one.
  brandRefreshSeconds: 86_400,
  subgraphTimeoutSeconds: 2,
  requestsAtOnce: 20,
});

const SCHEMA = `
  scalar DateTime
  scalar AcmeJson
  enum AcmeLanguage { EN DE }
  interface AcmeMedium { title: String! }
  type AcmeVideo implements AcmeMedium { title: String! length: Int! }
  type AcmeBooklet implements AcmeMedium { title: String! length: String! }
  union AcmeExtra = AcmeVideo | Product
  type AcmePart { name: String! parts: [AcmePart!]! }
  type Product @key(fields: "gtin") {
    gtin: ID!
    acmeYears: Int!
    acmeSlogan(language: AcmeLanguage = EN, loud: Boolean): String
    acmeMedia: [AcmeMedium!]
    acmeExtras: [AcmeExtra!]
    acmePart: AcmePart
    acmeGrid: [[Float!]!]
    acmeRaw: AcmeJson
    acmeSince: DateTime
  }
  type AcmeNews { headline: String! product: Product }
  type Query { acmeNews(topic: String): [AcmeNews!]! acmeRaw: AcmeJson acmeBroken: String }
  type Mutation { acmeVote(stars: Int!): Int }`;

const gtinOf = (name) => retailer.products[name].padStart(14, "0");
const part = (depth) => ({ name: `Part ${depth}`, parts: () => [part(depth + 1)] });
const video = { __typename: "AcmeVideo", title: "Setting up", length: 90 };

const RESOLVERS = {
  Product: {
    acmeYears: ({ gtin }) => (gtin === gtinOf("tv") ? 5 : 2),
    acmeSlogan: (_, { language, loud }) => ({ EN: "Bright", DE: "Hell" })[language] + (loud ? "!" : ""),
    acmeMedia: () => [video, { __typename: "AcmeBooklet", title: "Care", length: "12 pages" }],
    acmeExtras: () => [video, { __typename: "Product", gtin: retailer.products.printer }],
    acmePart: () => part(1),
    acmeGrid: () => [[1.5], [2, 3]],
    acmeRaw: () => ({ any: ["thing"] }),
    acmeSince: () => "2026-03-01T18:30:00+01:00",
  },
  Query: {
    acmeNews: (_, { topic }) =>
      ["tv", "rivalTv"].map((name) => ({ headline: `${topic} ${name}`, product: { gtin: gtinOf(name) } })),
    acmeBroken() {
      throw new Error("The password is hunter2");
    },
  },
  Mutation: { acmeVote: (_, { stars }) => stars + 1 },
};

let acme;
const product = (selection, name = "tv") => `{ product(barcode: "${retailer.products[name]}") { ${selection} } }`;
const state = () => retailer.partner.get(`{ subgraph(name: "acme") { copiedAt copiedProducts problem } }`);

/** Makes the next copy due, and waits until it has been made. */
async function copyAgain() {
  const { copiedAt } = await state();
  await retailer.sql("identity", `UPDATE "Subgraph" SET "copyDueAt" = 'epoch' WHERE handle = 'acme'`);
  await vi.waitUntil(async () => (await state()).copiedAt !== copiedAt, { timeout: 15_000 });
}

beforeAll(async () => {
  acme = await host.at("acme").serve(SCHEMA, RESOLVERS);
  await acme.join(retailer.partner, retailer.admin);
  await vi.waitUntil(async () => (await state()).copiedAt, { timeout: 15_000 });
});

describe("fields on Product", () => {
  test("are served whatever their shape", async () => {
    const served = await retailer.anonymous.get(
      product(`name acmeYears acmeSlogan de: acmeSlogan(language: DE, loud: true) acmeGrid acmeRaw acmeSince
        acmeMedia { title ... on AcmeVideo { seconds: length } ... on AcmeBooklet { length } }
        acmeExtras { __typename ... on Product { gtin price { currency } acmeYears } }
        acmePart { name parts { name } }`),
    );
    expect(served).toEqual({
      name: "Lumora Vista 55″ 4K TV",
      acmeYears: 5,
      acmeSlogan: "Bright",
      de: "Hell!",
      acmeGrid: [[1.5], [2, 3]],
      acmeRaw: { any: ["thing"] },
      acmeSince: "2026-03-01T17:30:00.000Z",
      acmeMedia: [
        { title: "Setting up", seconds: 90 },
        { title: "Care", length: "12 pages" },
      ],
      acmeExtras: [
        { __typename: "AcmeVideo" },
        { __typename: "Product", gtin: gtinOf("printer"), price: { currency: "USD" }, acmeYears: 2 },
      ],
      acmePart: { name: "Part 1", parts: [{ name: "Part 2" }] },
    });
  });

  test("are null on a rival's product, even where the brand's schema requires a value", async () => {
    expect(await retailer.anonymous.get(product("name acmeYears acmeRaw", "rivalTv"))).toEqual({
      name: expect.stringContaining("Veltrix"),
      acmeYears: null,
      acmeRaw: null,
    });
  });

  test("are asked for with the keys of the brand's own products, and no others", async () => {
    const own = (await retailer.partner.get("{ myProducts { nodes { gtin } } }")).nodes.map(({ gtin }) => gtin);
    const keys = acme.received.flatMap(({ body }) => JSON.parse(body).variables?.representations ?? []);
    expect(new Set(keys.map(({ gtin }) => gtin))).toEqual(new Set(own));
    expect(await state()).toMatchObject({ copiedProducts: own.length, problem: null });
  });

  test("appear in a scan and in subscription events, and the brand's server hears of neither", async () => {
    const before = acme.received.length;
    const shopper = await retailer.visitor();
    const intents = await retailer.partner.intents("product { acmeYears }");
    const offers = shopper.offers("product { acmeYears acmeExtras { ... on Product { acmeYears } } }");
    expect(await shopper.scan(retailer.products.tv, "product { acmeYears }")).toEqual({ product: { acmeYears: 5 } });
    expect((await intents.next()).product).toEqual({ acmeYears: 5 });
    await expect
      .poll(() => offers.events.map(({ offer }) => offer.product))
      .toContainEqual({ acmeYears: 5, acmeExtras: [{}, { acmeYears: 2 }] });
    expect(acme.received.slice(before)).toEqual([]);
  });

  test("leave with a product that moves to another brand", async () => {
    const { name, price } = await retailer.admin.get(product("name price { minor currency }", "plainTv"));
    expect(await retailer.anonymous.get(product("acmeYears", "plainTv"))).toEqual({ acmeYears: 2 });
    await retailer.admin.do("productSave", { barcode: retailer.products.plainTv, name, price, brand: "Veltrix" });
    await copyAgain();
    expect(await retailer.anonymous.get(product("acmeYears", "plainTv"))).toEqual({ acmeYears: null });
  });
});

describe("root fields", () => {
  test("are called live, with nothing that says who is calling", async () => {
    const query = `query AliceLooks($topic: String) { acmeNews(topic: $topic) { headline product { name acmeYears } } }`;
    const requests = [];
    for (const caller of [retailer.shopper, retailer.anonymous]) {
      expect(await caller.get(query, { topic: "New" })).toEqual([
        { headline: "New tv", product: { name: "Lumora Vista 55″ 4K TV", acmeYears: 5 } },
        { headline: "New rivalTv", product: { name: expect.stringContaining("Veltrix"), acmeYears: null } },
      ]);
      requests.push(acme.received.at(-1));
    }
    expect(requests[0]).toEqual(requests[1]);
    expect(Object.keys(requests[0].headers).sort()).toEqual(["connection", "content-length", "content-type", "host"]);
    expect(requests[0].body).not.toContain("Alice");
  });

  test("include mutations", async () => {
    expect(await retailer.anonymous.get("mutation { acmeVote(stars: 4) }")).toBe(5);
  });

  test("keep a fault's message from the client", async () => {
    const { data, errors } = await retailer.anonymous.send(`{ acmeBroken chain { name } }`);
    expect(data).toEqual({ acmeBroken: null, chain: { name: "Larkspur" } });
    expect(errors).toMatchObject([{ path: ["acmeBroken"], extensions: { code: "SUBGRAPH_ERROR", subgraph: "acme" } }]);
    expect(JSON.stringify(errors)).not.toContain("hunter2");
  });
});

describe("a server that misbehaves", () => {
  const news = (...items) => ({ data: { acmeNews: items } });
  const nested = (depth) => `${"[".repeat(depth)}${"]".repeat(depth)}`;
  const MISBEHAVIOURS = [
    ["never answers", () => (acme.misbehave = () => undefined), "No answer within"],
    ["hangs up", () => (acme.misbehave = (response) => response.destroy()), "No connection"],
    ["fails", () => (acme.misbehave = (response) => response.writeHead(502).end()), "HTTP 502"],
    ["redirects", () => (acme.misbehave = (r) => r.writeHead(307, { location: retailer.url }).end()), "HTTP 307"],
    ["sends a page", () => acme.always("<html>"), "not GraphQL"],
    ["sends too many bytes", () => acme.always(news({ headline: "x".repeat(3_000_000) })), "bytes"],
    ["sends too many values", () => acme.always({ data: { acmeRaw: Array(60_000).fill(0) } }), "values"],
    ["sends JSON that is too deep", () => acme.always(`{"data":{"acmeRaw":${nested(500)}}}`), "Query.acmeRaw"],
    ["sends a value of another type", () => acme.always(news({ headline: { a: 1 } })), "AcmeNews.headline"],
    ["leaves out a required value", () => acme.always(news({})), "AcmeNews.headline"],
    [
      "names thousands of products",
      () => acme.always(news(...Array(2001).fill({ headline: "", product: { gtin: "1" } }))),
      "2000 products",
    ],
  ];

  test.each(MISBEHAVIOURS)("and %s loses only its own root fields", async (_, misbehave, cause) => {
    misbehave();
    const { data, errors } = await retailer.anonymous.send(
      `{ acmeRaw acmeNews { headline product { name } } ${product("name acmeYears").slice(1, -1)} }`,
    );
    expect(data).toEqual({ acmeRaw: null, acmeNews: null, product: { name: "Lumora Vista 55″ 4K TV", acmeYears: 5 } });
    const extensions = { code: "SUBGRAPH_UNAVAILABLE", subgraph: "acme" };
    expect(errors).toMatchObject(
      ["acmeRaw", "acmeNews"].map((key) => ({ path: [key], extensions, message: expect.stringContaining(cause) })),
    );
  });

  test("cannot write other subgraphs' fields, or speak with the API's codes", async () => {
    const forged = { __typename: "Shopper", gtin: gtinOf("rivalTv"), name: "Junk", price: { minor: 1 }, acmeYears: 9 };
    acme.always({
      data: { acmeNews: [{ headline: "Hi", product: forged }], chain: { name: "Acme" } },
      errors: [{ message: "Sign in again", path: ["chain"], extensions: { code: "UNAUTHENTICATED", secret: 1 } }],
      extensions: { tracking: "pixel" },
    });
    const real = await retailer.anonymous.get(product("__typename name price { minor } acmeYears", "rivalTv"));
    expect(
      await retailer.anonymous.send(
        "{ chain { name } acmeNews { product { __typename name price { minor } acmeYears } } }",
      ),
    ).toEqual({
      data: { chain: { name: "Larkspur" }, acmeNews: [{ product: real }] },
      errors: [
        {
          message: "Sign in again",
          extensions: { code: "SUBGRAPH_ERROR", subgraph: "acme", subgraphCode: "UNAUTHENTICATED" },
        },
      ],
    });
  });

  test("passes on only the first of many errors", async () => {
    acme.always({ errors: [...Array(20).fill({}), ...Array(100_000).fill(null)] });
    const { errors } = await retailer.anonymous.send("{ acmeRaw }");
    expect(errors.map(({ extensions }) => extensions.code)).toEqual(Array(20).fill("SUBGRAPH_ERROR"));
  });

  test("cannot hold the request slots that tills need", async () => {
    const held = [];
    acme.misbehave = (response) => held.push(response);
    const waiting = Array.from({ length: 4 }, () => retailer.anonymous.send("{ acmeRaw }"));
    await expect.poll(() => held).toHaveLength(4);
    expect((await retailer.anonymous.send("{ acmeRaw }")).errors[0].message).toContain("Too many requests");
    expect(await retailer.till.get("{ viewer { kind } }")).toEqual({ kind: "TILL" });
    for (const response of held) response.end(`{"data":{"acmeRaw":1}}`);
    expect(await Promise.all(waiting)).toEqual(Array(4).fill({ data: { acmeRaw: 1 } }));
  });

  const eachEntity =
    (entity) =>
    (response, { body }) =>
      response.end(
        JSON.stringify({ data: { _entities: JSON.parse(body).variables.representations.map(() => entity) } }),
      );

  test.each([
    ["is down", () => (acme.misbehave = (response) => response.destroy()), "No connection"],
    ["answers for other products", () => acme.always({ data: { _entities: [{ acmeYears: 1 }] } }), "one entity for"],
    ["sends a value of another type", () => (acme.misbehave = eachEntity({ acmeYears: "many" })), "Product.acmeYears"],
    ["sends too much", () => (acme.misbehave = eachEntity({ acmeRaw: "x".repeat(40_000) })), "32000 bytes"],
  ])("and %s at the time of a copy has null fields, and is told why", async (_, misbehave, cause) => {
    misbehave();
    await copyAgain();
    expect(await retailer.anonymous.get(product("description acmeYears"))).toEqual({
      description: expect.stringContaining("OLED"),
      acmeYears: null,
    });
    expect(await state()).toMatchObject({ copiedProducts: 0, problem: expect.stringContaining(cause) });
  });

  test("only once keeps its copy", async () => {
    acme.misbehave = (response) => {
      acme.misbehave = undefined;
      response.writeHead(503).end();
    };
    await copyAgain();
    expect(await state()).toMatchObject({ copiedProducts: expect.toSatisfy((count) => count > 0), problem: null });
  });

  test("by dropping an approved field is told which one", async () => {
    await acme.serve(SCHEMA.replace("acmeYears: Int!", "acmeMonths: Int"));
    await copyAgain();
    await acme.serve(SCHEMA, RESOLVERS);
    expect((await state()).problem).toContain(`HTTP 400: Cannot query field "acmeYears"`);
  });

  test("cannot make a huge answer out of a small copy", async () => {
    acme.misbehave = eachEntity({ acmeYears: 1, acmeRaw: "x".repeat(30_000) });
    await copyAgain();
    const repeated = Array.from({ length: 50 }, (_, at) => `a${at}: acmeRaw`).join(" ");
    const { data, errors } = await retailer.anonymous.send(
      `{ products(search: "Lumora") { nodes { name ${repeated} } } }`,
    );
    expect(data.products.nodes[0]).toMatchObject({ name: expect.stringContaining("Lumora"), a0: null });
    expect(errors[0].message).toContain("over 50000 values");
  });

  test("has its fields again with the next good copy, which a restart keeps while the server is down", async () => {
    acme.misbehave = undefined;
    await copyAgain();
    acme.misbehave = (response) => response.destroy();
    await retailer.restart();
    expect(await retailer.anonymous.get(product("acmeYears"))).toEqual({ acmeYears: 5 });
  });
});

test("the demo's brand serves the example that GraphiQL shows", async () => {
  const { query } = examples(retailer).at(-1);
  await expect
    .poll(() => retailer.anonymous.send(query))
    .toMatchObject({
      data: {
        product: { lumoraWarranty: { years: 5 }, lumoraGoesWith: [{ name: expect.stringContaining("Lumora") }] },
        lumoraHighlights: [
          { product: { lumoraWarranty: { years: 5 } } },
          { product: { lumoraWarranty: { years: 2 } } },
        ],
      },
    });
});
