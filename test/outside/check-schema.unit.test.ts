import { composeServices } from "@apollo/composition";
import { buildSubgraphSchema, printSubgraphSchema } from "@apollo/subgraph";
import fc from "fast-check";
import { parse, validate } from "graphql";
import { describe, expect, test } from "vitest";
import { Refusal } from "../../platform/errors/refusal.ts";
import { builtInNames } from "../../platform/federation/built-in.ts";
import { changesBetween } from "../../platform/federation/changes.ts";
import { checkSchema } from "../../platform/federation/check/check-schema.ts";
import { hasPrefix, problemWithName } from "../../platform/federation/check/names.ts";
import { planCopy } from "../../platform/federation/copy-plan.ts";
import { OutsideSchema } from "../../platform/federation/outside-schema.ts";
import { ACCESS, LINK } from "../support/outside-subgraph.ts";

const ACME = { name: "acme", isRetailer: false };
const RETAILER = { name: "stock", isRetailer: true };
const FEDERATION = "https://specs.apollo.dev/federation/v2.9";

const onProduct = (fields) => `type Product @key(fields: "gtin") { gtin: ID! ${fields} }`;
const onShopper = (fields) => `type Shopper @key(fields: "id") { id: ID! ${fields} }`;
const ANY_FIELD = onProduct("acmeNote: String");

function problemsOf(sdl, publisher) {
  try {
    checkSchema(sdl, publisher);
    return "none";
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error.message;
  }
}

describe("a partner's schema", () => {
  test.each([
    // Types of the API.
    [`type Shopper @key(fields: "ticket") { ticket: String! acmeScore: Int }`, "Shopper is a type of the API"],
    [`extend type Visit @key(fields: "id") { id: ID! acmeMood: String } ${ANY_FIELD}`, "Visit is a type of the API"],
    [`type Offer { acmeRank: Int } ${ANY_FIELD}`, "Offer is a type of the API"],
    [`type Store @key(fields: "id") { id: ID! acmeShelf: Int }`, "Store is a type of the API"],
    ["type Query { acmeOffers: [Offer] }", "Offer is a type of the API"],
    ["type Query { acmeFind(price: MoneyInput): Int }", "MoneyInput is a type of the API"],
    [`${onProduct("acmeRoot: Query")} type Query { acmeLive: Int }`, "Query is a type of the API"],
    [`enum CallerKind { ROOT } ${ANY_FIELD}`, "CallerKind is a type of the API"],
    [`interface Product @key(fields: "gtin") { gtin: ID! } type Query { acmeA: Int }`, "Product is a type of the API"],
    [`interface AcmeAny { gtin: ID! } extend type Product implements AcmeAny ${ANY_FIELD}`, "cannot implement"],
    // Fields of the API.
    [onProduct(`name: String! @override(from: "store")`), "Product.name has @override"],
    [onProduct("description: String @shareable"), "Product.description is already a field"],
    ["type Query { viewer: String }", "Query.viewer is already a field"],
    ["type Mutation { tokenSeed: String }", "Mutation.tokenSeed is already a field"],
    [onProduct(`sku: String @external acmeA: Int @requires(fields: "sku")`), "Product.acmeA has @requires"],
    [onProduct("acmeA: Int @external"), "Product.acmeA has @external"],
    [`type Query { acmeA: Product @provides(fields: "name") } ${ANY_FIELD}`, "Query.acmeA has @provides"],
    [`type Product @key(fields: "gtin") @interfaceObject { gtin: ID! }`, "Product has @interfaceObject"],
    [`type Product @key(fields: "sku") { sku: ID! acmeA: Int }`, `Product needs @key(fields: "gtin")`],
    [`type Product @key(fields: "gtin") { gtin: ID! @inaccessible acmeA: Int }`, "Product.gtin is the API's key"],
    [`extend type Product @inaccessible ${ANY_FIELD}`, "hide it from the whole API"],
    [`extend type Query @inaccessible ${ANY_FIELD}`, "hide it from the whole API"],
    // Directives, under any name.
    [onProduct(`acmeA: Int @federation__override(from: "store")`), "Product.acmeA has @override"],
    [
      `extend schema @link(url: "${FEDERATION}", import: [{ name: "@override", as: "@note" }])
       ${onProduct(`acmeA: Int @note(from: "store")`)}`,
      "Product.acmeA has @override",
    ],
    [
      `extend schema @link(url: "${FEDERATION}", as: "f") ${onProduct(`acmeA: Int @f__requires(fields: "name")`)}`,
      "Product.acmeA has @requires",
    ],
    [onProduct("acmeA: Int @join__field(graph: STORE)"), "Product.acmeA has @join__field"],
    [
      `extend schema @link(url: "https://specs.apollo.dev/join/v0.5", as: "j") ${onProduct("acmeA: Int @j__field")}`,
      "Product.acmeA has @join__field",
    ],
    [`directive @public on FIELD_DEFINITION ${ANY_FIELD}`, "The schema defines @public"],
    [onProduct("acmeA: Int @right(any: [INTERNAL])"), "Product.acmeA has @right"],
    [onProduct("acmeA: Int @needToKnow(category: EMAIL)"), "Product.acmeA has @needToKnow"],
    [onProduct("acmeA: Int @partner(gets: RELEASE)"), "Product.acmeA has @partner"],
    [onProduct("acmeA: Int @authenticated"), "does not enforce"],
    // The prefix.
    [onProduct("warranty: Int"), "Product.warranty does not begin with your prefix. Call it acmeWarranty"],
    [onProduct("acmeister: Int"), "Product.acmeister does not begin"],
    ["type Query { acmeNews: News } type News { text: String }", "News does not begin with your prefix"],
    ["type Query { acmeA(filter: Filter): Int } input Filter { a: Int }", "Filter does not begin"],
    ["type Mutation { vote: Int }", "Mutation.vote does not begin"],
    ["type Query { acmeA: Acme__B } scalar Acme__B", "Acme__B is a reserved name"],
    // What cannot be copied.
    [onProduct("acmeReviews(first: Int): [String]"), "Product.acmeReviews is served from a copy"],
    [`${onProduct("acmeA: AcmeA")} type AcmeA { b(c: String): Int }`, "AcmeA.b is served from a copy"],
    [onProduct("acmeA(a: Boolean, b: Boolean, c: Boolean, d: Boolean): Int"), "at most 32 combinations"],
    // Mistakes and size.
    ["type Query {\n acmeA: }", "Line 2 of the schema"],
    ["type Query { acmeA: AcmeMissing }", `Unknown type "AcmeMissing"`],
    ["type Query { acmeA: Int acmeA: String }", "can only be defined once"],
    ["scalar AcmeJson type Query { acmeA(b: AcmeJson = { c: 1 }): Int }", "Query.acmeA(b:) has an object or a list"],
    [
      "scalar AcmeJson input AcmeIn { b: AcmeJson = [1] } type Query { acmeA(c: AcmeIn): Int }",
      "AcmeIn.b has an object",
    ],
    ["input AcmeIn { b: AcmeIn = {} } type Query { acmeA(c: AcmeIn): Int }", "contains its own input type"],
    ['type Query { "a\\u0000b" acmeA: Int }', "NUL character"],
    [onProduct(""), "adds no field"],
    ["type AcmeUnused { a: Int }", "adds no field"],
    [`"${"x".repeat(200_000)}" ${ANY_FIELD}`, "limit on bytes"],
    [onProduct(Array.from({ length: 1001 }, (_, at) => `acme${at}: Int`).join(" ")), "limit on fields"],
    [ANY_FIELD + Array.from({ length: 300 }, (_, at) => `scalar Acme${at}`).join(" "), "limit on types"],
    [onProduct(`acme${"A".repeat(97)}: Int`), "limit on name length"],
    [`enum AcmeA { ${Array.from({ length: 2001 }, (_, at) => `A${at}`)} }`, "limit on arguments and enum values"],
    [onProduct(`acmeA: ${"[".repeat(100)}Int${"]".repeat(100)}`), "limit on nesting"],
    [onProduct(`acmeA: ${"[".repeat(50_000)}Int${"]".repeat(50_000)}`), "limit on nesting"],
  ])("is refused by name (%#)", (sdl, problem) => {
    expect(problemsOf(sdl, ACME)).toContain(problem);
  });

  test("is told all its problems at once, one to a line", () => {
    const sdl = `${onProduct("warranty: Int name: String acmeA: Int @authenticated")} type Visit { a: Int }`;
    expect(problemsOf(sdl, ACME).split("\n")).toEqual([
      expect.stringContaining("Product.acmeA"),
      expect.stringContaining("Visit"),
      expect.stringContaining("Product.warranty"),
      expect.stringContaining("Product.name"),
    ]);
  });

  test("gives the same result however its server prints it", () => {
    const plain = `${LINK} type Query { acmeTop: Product } ${ANY_FIELD}`;
    const printings = [
      printSubgraphSchema(buildSubgraphSchema(parse(plain))),
      `\uFEFF${plain.replaceAll(" {", "\r\n{")}`,
      // Federation 1.
      `extend type Query { acmeTop: Product }
       extend type Product @key(fields: "gtin") { gtin: ID! @external acmeNote: String }`,
      // With federation's own parts, other names for the root, and directives that only the server uses.
      `schema @link(url: "${FEDERATION}") { query: Root }
       directive @cacheControl(scope: CacheControlScope) on FIELD_DEFINITION
       enum CacheControlScope { PUBLIC } scalar _Any scalar link__Import union _Entity = Product type _Service { sdl: String }
       type Root { _service: _Service! _entities(representations: [_Any!]!): [_Entity]! acmeTop: Product @cacheControl }
       "Not the API's description." type Product @federation__key(fields: "gtin") @federation__shareable { gtin: String! }
       extend type Product { acmeNote: String @tag(name: "a") secret: Int @federation__inaccessible }`,
    ];
    const typesOf = (sdl) => checkSchema(sdl, ACME).schema.split("\n\n").sort();
    expect(printings.map(typesOf)).toEqual(printings.map(() => typesOf(plain)));
  });

  test("is told how what is served differs from it", () => {
    const sdl = `${onProduct("acmePart: AcmePart!")} type AcmePart { id: ID parts: [AcmePart] }
      type Subscription { acmeNews: String } type Draft { a: Int } input AcmeIn @oneOf { a: Int }`;
    expect(checkSchema(sdl, ACME).notes).toEqual([
      expect.stringContaining("AcmeIn has @oneOf"),
      expect.stringContaining("Subscription is left out"),
      expect.stringContaining("Draft is left out"),
      expect.stringContaining("Product.acmePart is served as nullable"),
      expect.stringContaining("copied 5 objects deep"),
    ]);
  });

  test.each([
    ["product", "the API already has"],
    ["Shopper", "the API already has"],
    ["store", "built-in subgraph"],
    ["acme-tv", "letters and digits"],
    ["a", "2 to 30"],
  ])("cannot have the prefix %s", (name, problem) => {
    expect(problemWithName({ name, isRetailer: false })).toContain(problem);
  });
});

describe("the retailer's schema", () => {
  test.each([
    [onShopper("orders: Int"), "Shopper.orders is about a shopper, so it needs @needToKnow"],
    [onShopper("orders: Int @right(any: [SHOP])"), "needs @needToKnow"],
    [onShopper("email: String @needToKnow(category: EMAIL)"), "Shopper.email is already a field"],
    [onShopper("a: Int @needToKnow(category: EMAIL, scope: [ANY])"), "never go to partners"],
    [onShopper("a: Int @needToKnow(category: SHOE_SIZE)"), `"SHOE_SIZE" is not a category`],
    [`${onShopper("")} type Query { buyer: Shopper @public }`, "Query refers to Shopper"],
    [onProduct("a: Int @needToKnow(category: EMAIL)"), "works only on Shopper and Briefing"],
    [onProduct("a: Int @right(any: [INTERNAL])"), `"INTERNAL" is not a right`],
    [onProduct("a: Int @right(any: [CATALOG_MANAGE])"), `"CATALOG_MANAGE" is not a right`],
    [onProduct("a: Int @right(any: [])"), "must name a right"],
    [onProduct("a: Int @right(any: [INTENTS_READ], scope: [PRODUCT])"), "the only scope"],
    [onProduct("a: Int @public @right(any: [SHOP])"), "more than one access rule"],
    [onProduct("a(b: Int @right(any: [SHOP])): Int"), "where it does not work"],
    ["type Query { a: Named } interface Named { name: String @right(any: [SHOP]) }", "where it does not work"],
    [`directive @right(any: [String!], unless: String) on OBJECT ${ANY_FIELD}`, "other arguments than Aislewise's"],
    [onProduct(`price: Int @override(from: "store")`), "Product.price has @override"],
    [`type Visit @key(fields: "id") { id: ID! steps: Int }`, "Visit is a type of the API"],
    ["type Query { myRights: [Right] }", "Right is a type of the API"],
  ])("is refused by name (%#)", (sdl, problem) => {
    expect(problemsOf(`${ACCESS} ${sdl}`, RETAILER)).toContain(problem);
  });
});

test("the changes between two versions say which can break a client", () => {
  const version = (fields, more = "") => OutsideSchema.of(checkSchema(onProduct(fields) + more, RETAILER).schema);
  const before = version("gone: Float retyped: Int closed: Int opened: Int @right(any: [SHOP])");
  const after = version("retyped: String closed: Int @right(any: [SHOP]) opened: Int", "type Query { added: Int }");
  expect(changesBetween(before, after)).toEqual([
    { breaking: true, description: "Product.gone was removed." },
    { breaking: true, description: "Product.retyped changed type from Int to String." },
    { breaking: true, description: "The access rule of Product.closed changed from none to @right(any: [SHOP])." },
    { breaking: false, description: "The access rule of Product.opened changed from @right(any: [SHOP]) to none." },
    { breaking: false, description: "Query.added was added." },
  ]);
  expect(changesBetween(after, after)).toEqual([]);
});

test("whatever a partner publishes is refused, or composes, can be copied and stays under its prefix", () => {
  // Mostly good parts, so that many schemas are accepted, with a bad part now and then.
  const mostly = (good, bad) =>
    fc.oneof({ arbitrary: fc.constantFrom(...good), weight: 30 }, { arbitrary: fc.constantFrom(...bad), weight: 1 });
  const valueType = mostly(
    ["Int", "String!", "[AcmeA!]!", "AcmeB", "AcmeEither", "AcmeKind", "Product", "DateTime"],
    ["Shopper", "Query", "Money", "Other", "Right"],
  );
  const directive = mostly(
    ["", "", "@deprecated", "@shareable", "@custom"],
    ["@inaccessible", "@external", `@override(from: "store")`, "@public", "@join__field"],
  );
  const args = mostly(["", "", "(kind: AcmeKind! = A)", "(flag: Boolean)"], ["(text: String)", "(a: AcmeA)"]);
  const fields = fc
    .array(fc.tuple(mostly(["acme"], ["name", "_", "__"]), args, valueType, directive), { minLength: 1, maxLength: 3 })
    .map((all) => all.map(([name, list, type, mark], at) => `${name}${at}${list}: ${type} ${mark}`).join(" "));
  const store = parse(`${LINK} type Query { product: Product } ${onProduct("name: String")}`);

  let accepted = 0;
  fc.assert(
    fc.property(fields, fields, fields, fields, (ofProduct, ofQuery, ofA, ofB) => {
      const sdl = `${onProduct(ofProduct)} type Query { ${ofQuery} } type AcmeA { ${ofA} } type AcmeB { ${ofB} }
        union AcmeEither = AcmeA | AcmeB | Product enum AcmeKind { A B } scalar DateTime type Other { a: Int }`;
      if (problemsOf(sdl, ACME) !== "none") return;
      accepted += 1;
      const { schema } = checkSchema(sdl, ACME);
      const outside = OutsideSchema.of(schema);
      expect(outside.addedNames.filter((name) => !hasPrefix(name, "acme") || builtInNames().has(name))).toEqual([]);
      expect(schema.match(/@(?!key|deprecated)\w+/g)).toBeNull();
      expect(checkSchema(schema, ACME).schema).toBe(schema);
      const { query } = planCopy(outside);
      expect(query ? validate(outside.schema, parse(query)) : []).toEqual([]);
      const services = { store, acme: parse(outside.forComposition()) };
      expect(composeServices(Object.entries(services).map(([name, typeDefs]) => ({ name, typeDefs }))).errors).toBe(
        undefined,
      );
    }),
    { numRuns: 80 },
  );
  expect(accepted).toBeGreaterThan(15);
});
