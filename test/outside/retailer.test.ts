import { createRemoteJWKSet, jwtVerify } from "jose";
import { beforeAll, describe, expect, test } from "vitest";
import { readSettings } from "../../server/settings.ts";
import { startServer } from "../../server/start.ts";
import { ACCESS, useOutsideHost } from "../support/outside-subgraph.ts";
import { SHAPES, useRetailer } from "../support/retailer.ts";

const host = useOutsideHost();
const retailer = useRetailer({ shape: SHAPES[1], outboundHosts: host, schemaSwitchSeconds: 0 });

const SCHEMA = `${ACCESS}
  type Product @key(fields: "gtin") {
    gtin: ID!
    aisle(storeId: ID): Int! @public
    margin: Int @right(any: [CATALOGUE_MANAGE])
    supplier: Supplier @public
    delivery: String @right(any: [INTENTS_READ])
    packSize: Int @right(any: [INTENTS_READ], scope: [ANY])
  }
  interface Company { name: String! }
  type Supplier implements Company @right(any: [CATALOGUE_MANAGE]) { name: String! }
  type Carrier implements Company @public { name: String! }
  type Store @key(fields: "id") { id: ID! parking: Int @public }
  type Shopper @key(fields: "id") {
    id: ID!
    tier: String @needToKnow(category: SEGMENT)
    invoiceEmail: String @needToKnow(category: EMAIL)
  }
  type Briefing @key(fields: "id") { id: ID! onlineOrders: Int @needToKnow(category: PURCHASE_HISTORY) }
  type Query {
    companies: [Company] @public
    flagship: Store @public
    whoCalls: String @public
  }
  type Mutation { reorder(note: String!): Boolean @right(any: [CATALOGUE_MANAGE]) }`;

let stock;
const reorders = [];

/** Checks an assertion as the manual says: with the published keys, and nothing else. */
async function claimsIn({ authorization }, audience = "stock") {
  const keys = createRemoteJWKSet(new URL("/.well-known/jwks.json", retailer.url));
  return (await jwtVerify(authorization.slice("Bearer ".length), keys, { audience })).payload;
}

const RESOLVERS = {
  Product: {
    aisle: () => 7,
    margin: () => 30,
    supplier: () => ({ name: "Wholesale" }),
    delivery: () => "Monday",
    packSize: () => 6,
  },
  Store: { parking: ({ id }) => (id === retailer.stores.west ? 40 : 0) },
  Shopper: { tier: ({ id }) => `Gold ${id}`, invoiceEmail: () => "invoices@example.com" },
  Briefing: { onlineOrders: () => 3 },
  Query: {
    companies: () => [
      { __typename: "Supplier", name: "Wholesale" },
      { __typename: "Carrier", name: "Vans" },
    ],
    flagship: () => ({ id: retailer.stores.west }),
    whoCalls: async (_, __, { headers }) => JSON.stringify(await claimsIn(headers)),
  },
  Mutation: { reorder: (_, { note }) => reorders.push(note) > 0 },
};

const tv = (selection) => `{ product(barcode: "${retailer.products.tv}") { ${selection} } }`;
const codesOf = ({ errors = [] }) => errors.map(({ path, extensions }) => [path?.join("."), extensions.code]);

async function sentDuring(work) {
  const before = stock.received.length;
  await work();
  return stock.received.slice(before).map(({ body }) => body);
}

beforeAll(async () => {
  stock = await host.at("stock").serve(SCHEMA, RESOLVERS, "yoga");
  // Every field has a rule, so it needs no `public`.
  await retailer.admin.do("subgraphApprove", { subgraphId: await stock.publish(retailer.admin) });
});

test("it adds live fields to products and stores, and returns the API's entities", async () => {
  expect(await retailer.anonymous.get(tv("name aisle specs { name }"))).toMatchObject({ aisle: 7 });
  expect(await retailer.anonymous.get("{ flagship { name parking } }")).toEqual({
    name: "Larkspur San Francisco",
    parking: 40,
  });
});

test("an alias that would be confused with an entity's key is refused, where it would give a wrong value", async () => {
  const store = (selection) => `{ store(id: "${retailer.stores.west}") { ${selection} } }`;
  for (const query of [store("id: name parking"), "{ flagship { id: parking name } }", tv("gtin: name aisle")])
    expect((await retailer.anonymous.send(query)).errors[0].message).toMatch(/is the key of .* cannot be an alias/);
  expect(await retailer.anonymous.get(store("id: name"))).toEqual({ id: "Larkspur San Francisco" });
});

test("a partner cannot read its schema by checking it as its own", async () => {
  const { userErrors } = await retailer.rival.attempt("subgraphCheck", { name: "spy", url: `${stock.url}?a` });
  expect(userErrors).toMatchObject([{ message: "This is one of the retailer's own subgraphs." }]);
});

test("it is told who calls, in an assertion that is only good for itself", async () => {
  const whoIs = async (caller) => JSON.parse(await caller.get("{ whoCalls }"));
  const { id, rights } = await retailer.staff.get("{ viewer { id rights } }");
  const claims = await whoIs(retailer.staff);
  expect(claims).toMatchObject({ aud: "stock", sub: id, kind: "STAFF", rights, storeId: retailer.stores.west });
  expect(claims.exp - claims.iat).toBe(60);

  const { headers } = stock.received.at(-1);
  expect(JSON.stringify(stock.received)).not.toContain(retailer.tokens.staff);
  await expect(claimsIn(headers, "orders")).rejects.toThrow("aud");
  expect(await retailer.as(headers.authorization.slice(7)).errorCode("{ viewer { kind } }")).toBe("UNAUTHENTICATED");
  expect(await whoIs(retailer.anonymous)).toMatchObject({ kind: "ANONYMOUS", rights: [] });
  // The first request was the registry's, for the schema.
  expect(await claimsIn(stock.received[0].headers)).toMatchObject({ kind: "SERVICE", rights: [] });
});

describe("@right is enforced by the gateway", () => {
  test.each([
    ["admin", { margin: 30, delivery: "Monday", packSize: 6 }, []],
    ["staff", { margin: null, delivery: "Monday", packSize: 6 }, ["FORBIDDEN"]],
    ["partner", { margin: null, delivery: null, packSize: 6 }, ["FORBIDDEN", "FORBIDDEN"]],
    ["anonymous", { margin: null, delivery: null, packSize: null }, Array(3).fill("UNAUTHENTICATED")],
  ])("for %s", async (caller, fields, codes) => {
    let answer;
    const [sent] = await sentDuring(
      async () => (answer = await retailer[caller].send(tv("aisle margin delivery packSize"))),
    );
    expect(answer.data.product).toEqual({ aisle: 7, ...fields });
    const denied = Object.keys(fields).filter((name) => fields[name] === null);
    expect(codesOf(answer)).toEqual(denied.map((name, at) => [`product.${name}`, codes[at]]));
    expect(denied.filter((name) => sent.includes(name))).toEqual([]);
  });

  test("on a type, through fragments, aliases and interfaces", async () => {
    const answer = await retailer.shopper.send(
      `{ companies { name } ${tv("a: supplier { ...Named }").slice(1, -1)} } fragment Named on Company { b: name }`,
    );
    expect(answer.data).toEqual({ companies: [null, { name: "Vans" }], product: { a: null } });
    expect(codesOf(answer).sort()).toEqual([
      ["companies.0.name", "FORBIDDEN"],
      ["product.a.b", "FORBIDDEN"],
    ]);
  });

  test("before a mutation, which the server then never hears of", async () => {
    const reorder = "mutation($note: String!) { reorder(note: $note) }";
    const sent = await sentDuring(async () =>
      expect(await retailer.shopper.errorCode(reorder, { note: "shopper" })).toBe("FORBIDDEN"),
    );
    expect(await retailer.admin.get(reorder, { note: "admin" })).toBe(true);
    expect({ sent, reorders }).toEqual({ sent: [], reorders: ["admin"] });
  });

  test("on a value that the server sends unasked", async () => {
    stock.always({ data: { _entities: [{ aisle: 1, margin: 30, name: "Junk", gtin: "0", price: { minor: 1 } }] } });
    const real = await retailer.shopper.get(tv("gtin name price { minor }"));
    const { data } = await retailer.shopper.send(tv("gtin name price { minor } aisle margin"));
    stock.misbehave = undefined;
    expect(data.product).toEqual({ ...real, aisle: 1, margin: null });
  });
});

describe("@needToKnow goes through the privacy gate", () => {
  const released = ({ id }) =>
    retailer.admin.get(`{ auditRecords(shopperId: "${id}") { nodes { purpose released } } }`);

  test("which releases each category by its purpose, and audits it", async () => {
    const shopper = await retailer.visitor({ shares: ["SEGMENT", "EMAIL"] });
    const selection = "shopper { tier invoiceEmail }";
    const [ofStaff, ofPartner] = await Promise.all([
      retailer.staff.intents(selection),
      retailer.partner.intents(selection),
    ]);
    const sent = await sentDuring(async () => {
      await shopper.scan(retailer.products.plainTv);
      expect((await ofStaff.next()).shopper).toEqual({ tier: `Gold ${shopper.id}`, invoiceEmail: null });
      // The shopper shares both categories with partners, but an outside value could be anything.
      expect((await ofPartner.next()).shopper).toEqual({ tier: null, invoiceEmail: null });
    });
    expect(sent).toEqual([expect.not.stringMatching(/invoiceEmail|ticket/)]);

    const { email } = await shopper.get("{ viewer { email } }");
    expect(await retailer.admin.get(`{ shopper(email: "${email}") { invoiceEmail } }`)).toEqual({
      invoiceEmail: "invoices@example.com",
    });
    expect((await released(shopper)).nodes).toEqual(
      expect.arrayContaining([
        { purpose: "OFFERS", released: ["SEGMENT"] },
        { purpose: "ADMINISTRATION", released: ["EMAIL"] },
      ]),
    );
  });

  test("but not for a shopper who has been erased", async () => {
    const shopper = await retailer.visitor();
    const ofVisit = async () =>
      (await retailer.admin.get(`{ visit(id: "${shopper.visitId}") { shopper { id tier } } }`)).shopper;
    expect(await ofVisit()).toEqual({ id: shopper.id, tier: `Gold ${shopper.id}` });
    await shopper.do("dataErase", { confirmation: "ERASE" });
    await expect.poll(ofVisit).toMatchObject({ id: "erased" });
    expect(await sentDuring(async () => expect((await ofVisit()).tier).toBeNull())).toEqual([]);
  });

  test("and asks the server only about a shopper who has consented", async () => {
    const shopper = await retailer.visitor();
    await retailer.staff.do("dutySet", { onDuty: true });
    await shopper.do("adviceAsk", { visitId: shopper.visitId, barcode: retailer.products.tv });
    const [{ id }] = await retailer.staff.get("{ adviceQueue { id } }");
    await retailer.staff.do("adviceAccept", { requestId: id });
    const briefing = () => retailer.staff.get(`{ briefing(requestId: "${id}") { onlineOrders } }`);

    expect(await sentDuring(async () => expect(await briefing()).toEqual({ onlineOrders: null }))).toEqual([]);
    await shopper.do("consentSet", { purpose: "ADVICE", categories: ["PURCHASE_HISTORY"], granted: true });
    expect(await briefing()).toEqual({ onlineOrders: 3 });
  });
});

test("when it is down, a scan and its events go on without its fields", async () => {
  stock.misbehave = (response) => response.destroy();
  const shopper = await retailer.visitor();
  const intents = await retailer.partner.intents("product { name aisle }");
  const answer = await shopper.send(
    `mutation { productScan(input: { visitId: "${shopper.visitId}", barcode: "${retailer.products.tv}" }) {
      product { name aisle margin } } }`,
  );
  const name = "Lumora Vista 55″ 4K TV";
  expect(answer.data.productScan.product).toEqual({ name, aisle: null, margin: null });
  expect(codesOf(answer)).toEqual([
    ["productScan.product.aisle", "SUBGRAPH_UNAVAILABLE"],
    ["productScan.product.margin", "FORBIDDEN"],
  ]);
  expect((await intents.next()).product).toEqual({ name, aisle: null });

  stock.misbehave = undefined;
  await shopper.scan(retailer.products.plainTv);
  expect((await intents.next()).product).toMatchObject({ aisle: 7 });
});

test("a gateway that starts before the registry is ready only when it serves the outside fields", async () => {
  const ready = async () => (await fetch(new URL("/ready", retailer.url))).json();
  await retailer.servers.gateway.stop();
  await retailer.servers.identity.stop();
  retailer.servers.gateway = await startServer(readSettings({ ...retailer.settingsOf("gateway"), demo: false }));
  expect(await ready()).toEqual({ status: "waiting", failing: ["schema"] });
  await retailer.startPart("identity");
  await expect.poll(ready).toMatchObject({ status: "ready" });
  expect(await retailer.anonymous.get(tv("aisle"))).toEqual({ aisle: 7 });
});
