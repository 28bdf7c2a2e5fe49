import { describe, expect, test } from "vitest";
import { DAY } from "../../platform/runtime/clock.ts";
import { useOutsideHost } from "../support/outside-subgraph.ts";
import { useRetailer } from "../support/retailer.ts";

// Composing takes seconds, so the tests share a few schemas, and each goes on from the state that the last one left.
const host = useOutsideHost();
const retailer = useRetailer({ outboundHosts: host, schemaSwitchSeconds: 0 });

const schemaWith = (fields, units) => `
  type Query { acmeHello: String }
  type Product @key(fields: "gtin") { gtin: ID! acmeYears(unit: AcmeUnit): Int ${fields} }
  type AcmeCare { wash: String }
  enum AcmeUnit { ${units} }`;
const FIRST = schemaWith("acmeCare: AcmeCare", "YEAR MONTH");
const SECOND = schemaWith("acmeColour: String", "YEAR");
const RESOLVERS = { Query: { acmeHello: () => "Hello" }, Product: { acmeYears: () => 5 } };
const serveFirst = () =>
  host.at("acme").serve(FIRST, { ...RESOLVERS, Product: { ...RESOLVERS.Product, acmeCare: () => ({ wash: "No" }) } });
const serveSecond = () => host.at("acme").serve(SECOND, RESOLVERS);

const tv = (selection) => `{ product(barcode: "${retailer.products.tv}") { ${selection} } }`;
const isServed = async (query) => (await retailer.anonymous.errorCode(query)) !== "GRAPHQL_VALIDATION_FAILED";
const versions = async (caller = retailer.partner) =>
  (await caller.get(`{ subgraph(name: "acme") { versions { nodes { number state reason } } } }`))?.versions.nodes;
const states = async () => (await versions()).map(({ number, state }) => `${number} ${state}`);
const registry = () => retailer.sql("identity", `SELECT * FROM "SubgraphVersion" ORDER BY id`);
const ids = {};

describe("publishing", () => {
  test("can be tried first, which stores nothing", async () => {
    const acme = await serveFirst();
    const selection = "review { changes { description breaking } fields { signature type rule source } }";
    const { review } = await retailer.partner.do("subgraphCheck", acme.input, selection);
    expect(review.fields).toEqual([
      { signature: "Query.acmeHello", type: "String", rule: null, source: "LIVE" },
      { signature: "Product.acmeYears(unit: AcmeUnit)", type: "Int", rule: null, source: "COPY" },
      { signature: "Product.acmeCare", type: "AcmeCare", rule: null, source: "COPY" },
      { signature: "AcmeCare.wash", type: "String", rule: null, source: "PARENT" },
    ]);
    expect(review.changes).toContainEqual({ description: "Product.acmeYears was added.", breaking: false });
    expect(await versions()).toBeUndefined();
  });

  test("twice at once makes one version, which is not served yet", async () => {
    const [first, again] = await Promise.all([1, 2].map(() => host.at("acme").publish(retailer.partner)));
    ids.first = first;
    expect(again).toBe(first);
    expect(await states()).toEqual(["1 PENDING"]);
    expect(await isServed("{ acmeHello }")).toBe(false);
  });

  test("is refused with the cause, and changes nothing", async () => {
    const { partner, rival, subcontractor, admin } = retailer;
    const before = await registry();
    const { url } = host.at("acme");
    const claiming = (sdl) => ({ name: "acme", url: host.at("other").claim(sdl).url });
    async function refusal(caller, input) {
      const [{ code, message }] = (await caller.attempt("subgraphPublish", input)).userErrors;
      return `${code} ${message}`;
    }
    expect(await refusal(partner, { name: "acme", url: retailer.url })).toMatch(/^HOST_NOT_ALLOWED/);
    expect(await refusal(partner, { name: "acme", url: `${url}/missing` })).toMatch(/^SUBGRAPH_UNAVAILABLE.*HTTP 404/);
    expect(await refusal(partner, { name: "acme tv", url })).toMatch(/^INVALID_INPUT/);
    expect(await refusal(partner, { name: "Acme", url })).toMatch(/^ALREADY_EXISTS.*Spell it the same/);
    expect(await refusal(rival, { name: "ACME", url })).toMatch(/^ALREADY_EXISTS/);
    expect(await refusal(rival, { name: "acmeTv", url })).toMatch(/^ALREADY_EXISTS.*overlaps/);
    expect(await refusal(admin, { name: "acme", url })).toMatch(/^ALREADY_EXISTS/);
    expect(await refusal(partner, claiming("type Visit { acmeA: Int }"))).toMatch(/^SCHEMA_REFUSED Visit/);
    // Only composition finds this mistake.
    expect(await refusal(partner, claiming(`type Query { acmeA(b: Int = "c"): Int }`))).toMatch(
      /^SCHEMA_REFUSED.*Query.acmeA/,
    );
    expect(await refusal(admin, { ...claiming("type Query { lumoraHighlights: Int }"), name: "own" })).toMatch(
      /^SCHEMA_REFUSED Query.lumoraHighlights is already a part of the subgraph lumora/,
    );
    const agency = await retailer.delegate(await retailer.newPartner({ rights: ["CONTENT_MANAGE"] }), {
      rights: ["CONTENT_MANAGE"],
    });
    for (const caller of [subcontractor, agency])
      expect(await caller.refusal("subgraphPublish", { name: "agency", url })).toBe("FORBIDDEN");
    expect(await registry()).toEqual(before);
  });

  test("many checks of one partner do not keep another waiting behind them all", async () => {
    const server = host.at("other").claim("type Visit { a: Int }");
    const finished = [];
    const check = (who) =>
      retailer[who].attempt("subgraphCheck", { name: "other", url: server.url }).then(() => finished.push(who));
    const before = server.received.length;
    const ofRival = Array.from({ length: 6 }, () => check("rival"));
    await expect.poll(() => server.received).toHaveLength(before + 6);
    await Promise.all([check("partner"), ...ofRival]);
    expect(finished.at(-1)).toBe("rival");
  });

  test("shows a rival nothing, and gives it no say", async () => {
    const { rival } = retailer;
    expect(await rival.get("{ subgraphs { nodes { name } } }")).toEqual({ nodes: [] });
    expect(await versions(rival)).toBeUndefined();
    expect(await rival.refusal("subgraphRemove", { name: "acme" })).toBe("NOT_FOUND");
    expect(await retailer.partner.refusal("subgraphApprove", { subgraphId: ids.first, public: true })).toBe(
      "FORBIDDEN",
    );
    expect(await states()).toEqual(["1 PENDING"]);
  });
});

describe("approving", () => {
  test("denies by default: fields without a rule need `public`", async () => {
    const { userErrors } = await retailer.admin.attempt("subgraphApprove", { subgraphId: ids.first });
    expect(userErrors).toMatchObject([
      { field: ["input", "public"], message: expect.stringContaining("Query.acmeHello") },
    ]);
    expect(await isServed("{ acmeHello }")).toBe(false);
  });

  test("serves the schema that was reviewed, as soon as it has answered", async () => {
    await retailer.admin.do("subgraphApprove", { subgraphId: ids.first, public: true });
    expect(await retailer.anonymous.get("{ acmeHello }")).toBe("Hello");
    await expect.poll(() => retailer.anonymous.get(tv("acmeCare { wash }"))).toEqual({ acmeCare: { wash: "No" } });
  });

  test("is refused for a version that a later one has replaced, or with a reason", async () => {
    const { admin, partner } = retailer;
    const replaced = await (await serveSecond()).publish(partner);
    const moved = await host.at("moved").serve(SECOND, RESOLVERS);
    const { subgraph } = await partner.do("subgraphPublish", { name: "acme", url: moved.url }, "subgraph { id }");
    expect(await admin.refusal("subgraphApprove", { subgraphId: replaced, public: true })).toBe("STATE_CONFLICT");
    await admin.do("subgraphReject", { subgraphId: subgraph.id, reason: "Keep the care guide." });
    expect(await admin.refusal("subgraphReject", { subgraphId: ids.first })).toBe("STATE_CONFLICT");
    expect(await versions()).toMatchObject([
      { state: "REJECTED", reason: "Keep the care guide." },
      { state: "WITHDRAWN" },
      { state: "LIVE" },
    ]);
  });

  test("a breaking change keeps open subscriptions going, with null for what is gone", async () => {
    const { admin, partner } = retailer;
    const shopper = await retailer.visitor();
    const intents = partner.subscribe(
      `subscription($after: String, $unit: AcmeUnit) { intents(after: $after) {
         product { gtin acmeYears months: acmeYears(unit: $unit) care: acmeCare { ...Care } } } }
       fragment Care on AcmeCare { wash }`,
      { after: await partner.get("{ intentCursor }"), unit: "MONTH" },
    );
    await shopper.scan(retailer.products.tv);
    expect((await intents.next()).product).toMatchObject({ acmeYears: 5, months: 5, care: { wash: "No" } });

    ids.second = await host.at("acme").publish(partner);
    const { pending } = await admin.get(
      `{ subgraph(name: "acme") { pending { review { changes { description breaking } } } } }`,
    );
    expect(pending.review.changes).toContainEqual({ description: "Product.acmeCare was removed.", breaking: true });
    await admin.do("subgraphApprove", { subgraphId: ids.second, public: true });

    await shopper.scan(retailer.products.plainTv);
    expect((await intents.next()).product).toEqual({
      gtin: expect.any(String),
      acmeYears: 5,
      months: null,
      care: null,
    });
    expect(intents.errors).toEqual([]);
    expect(await isServed(tv("acmeCare { wash }"))).toBe(false);
  });

  test("an earlier version rolls back, and a request that began before is still answered", async () => {
    const acme = await serveFirst();
    let answerLate;
    acme.misbehave = (response, { body }) =>
      body.includes("acmeHello")
        ? (answerLate = () => response.end(`{"data":{"acmeHello":"Late"}}`))
        : response.destroy();
    const running = retailer.anonymous.send(`{ acmeHello ${tv("acmeColour").slice(1, -1)} }`);
    await expect.poll(() => answerLate).toBeDefined();
    await retailer.admin.do("subgraphApprove", { subgraphId: ids.first });
    answerLate();
    acme.misbehave = undefined;
    expect(await running).toEqual({ data: { acmeHello: "Late", product: { acmeColour: null } } });
    expect(await isServed(tv("acmeColour"))).toBe(false);
    expect(await states()).toEqual(["4 RETIRED", "3 REJECTED", "2 WITHDRAWN", "1 LIVE"]);
  });
});

test("after an upgrade, a gateway composes for itself, and leaves out only a subgraph that clashes", async () => {
  host.at("acme").misbehave = (response) => response.destroy();
  await retailer.sql("identity", `DELETE FROM "StoredSupergraph"`);
  // As if this release had added the field that Lumora's subgraph has.
  const rename = (from, to) =>
    retailer.sql("identity", `UPDATE "SubgraphVersion" SET schema = replace(schema, $1, $2)`, [from, to]);
  await rename("lumoraHighlights:", "viewer:");
  await retailer.restart();
  expect([await isServed("{ acmeHello }"), await isServed(tv("lumoraWarranty { years }"))]).toEqual([true, false]);
  expect((await retailer.admin.get(`{ subgraph(name: "lumora") { problem } }`)).problem).toContain("Query.viewer");
  await retailer.partner.do("subgraphRemove", { name: "lumora" });
  host.at("acme").misbehave = undefined;
});

describe("leaving", () => {
  test("frees a name only if it was never live", async () => {
    await retailer.partner.do("subgraphRemove", { name: "acme" });
    expect(await isServed("{ acmeHello }")).toBe(false);
    expect(await retailer.sql("identity", `SELECT FROM "CopiedProduct"`)).toEqual([]);
    expect(await retailer.rival.refusal("subgraphPublish", host.at("acme").input)).toBe("ALREADY_EXISTS");

    const brief = await host.at("brief").serve("type Query { briefHello: String }");
    await brief.publish(retailer.rival);
    await retailer.admin.do("subgraphRemove", { name: "brief" });
    expect(await retailer.admin.get(`{ subgraph(name: "brief") { name } }`)).toBeNull();
  });

  const endsIn = (days) => new Date(retailer.clock().getTime() + days * DAY);
  test.each([
    ["is revoked", ({ grantId }) => retailer.admin.do("grantRevoke", { grantId })],
    [
      "loses the right",
      ({ contractId }) => retailer.admin.do("contractUpdate", { contractId, rights: ["INTENTS_READ"] }),
    ],
    ["runs out", () => retailer.advance(DAY / 50)],
  ])("follows when the partner's last contract %s", async (how, end) => {
    await retailer.sql("identity", `DELETE FROM "Subgraph" WHERE handle = 'brief'`);
    const rights = ["CONTENT_MANAGE"];
    const earlier = await retailer.newPartner({ rights });
    const subgraphId = await host.at("brief").join(earlier, retailer.admin);
    const last = await retailer.newPartner({ like: earlier, rights, endsAt: endsIn(how === "runs out" ? 0.01 : 9) });
    await retailer.admin.do("grantRevoke", { grantId: earlier.grantId });
    // A new contract has taken over, so the version can still be approved.
    await retailer.admin.do("subgraphApprove", { subgraphId });

    await end(last);
    await expect.poll(() => isServed("{ briefHello }")).toBe(false);
    expect(await retailer.admin.refusal("subgraphApprove", { subgraphId })).toBe("STATE_CONFLICT");
  });
});
