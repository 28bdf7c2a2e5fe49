import { readFileSync } from "node:fs";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { concatAST, graphql, isIntrospectionType, isSpecifiedScalarType, parse } from "graphql";
import { describe, expect, test } from "vitest";
import { GRANT_SCOPES } from "../domain/grants/scopes.ts";
import { ANONYMOUS } from "../platform/access/caller.ts";
import { enforceAccess } from "../platform/access/enforce.ts";
import { perSubgraph } from "../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../platform/subgraph/sdl.ts";
import { composeSchemas } from "../scripts/compose.ts";
import { placements as ofBrandAgents } from "../subgraphs/manufacturer/brand-agents/placements.ts";
import { placements as ofContent } from "../subgraphs/manufacturer/content/placements.ts";
import { api } from "./support/client.ts";

test("the committed schemas are those that the subgraphs compose to (npm run schema writes them)", () => {
  const committed = (name) => readFileSync(`schema/${name}.graphql`, "utf8");
  expect({ supergraph: committed("supergraph"), api: committed("api") }).toEqual(composeSchemas());
});

test.each([
  ["extend type Query { secret: String }", "Query.secret has no access rule"],
  ["type Loose { a: String @public b: String }", "Loose.b has no access rule"],
  [`type Thing @key(fields: "id") { id: ID! @public }`, "Thing is an entity"],
  ["type Torn { a: String @public @right(any: [SHOP]) }", "Torn.a has more than one"],
  ["type Rigid @public { a: String! @needToKnow(category: EMAIL) }", "Rigid.a must be nullable"],
  ["interface Named { name: String @right(any: [SHOP]) }", "Named is an interface"],
  ["extend type Query @public", "Query needs a rule on each field"],
  ["extend type Query @partner(gets: OWN_OR_PUBLIC)", "Query needs a rule on each field"],
  ["extend type Query { visitors: Int @public }", "Query.visitors can be reached by a partner, and has no class"],
  ["extend type OfferCounts { today: Int }", "OfferCounts.today can be reached by a partner, and has no class"],
  [
    "extend type Campaign { reach: Reach @partner(gets: STATISTIC) } type Reach @public { people: Int }",
    "Reach.people can be reached by a partner, and has no class",
  ],
  [
    "extend type Query { mine: Int @right(any: [OFFERS_PUBLISH]) @partner(gets: OWN_OR_PUBLIC) }",
    "Query.mine can be reached by a partner, and has no scope",
  ],
  [
    "extend type Query { basketOf(shopperId: ID!): Int @right(any: [LEDGER_READ]) }",
    "Query.basketOf asks about a shopper",
  ],
  ["extend type Query { baskets: Int @right(any: [VISITS_READ]) }", "Query.baskets asks about a shopper"],
])("composition fails with %s", (addition, message) => {
  const typeDefs = perSubgraph(readTypeDefs);
  expect(() => composeSchemas({ ...typeDefs, store: concatAST([typeDefs.store, parse(addition)]) })).toThrow(message);
});

describe("a field that a new feature adds", () => {
  const partner = { ...ANONYMOUS, kind: "PARTNER", rights: ["OFFERS_PUBLISH"] };
  function enforced(field, resolve) {
    const typeDefs = concatAST([readTypeDefs("manufacturer"), parse(`extend type Query { added: ${field} }`)]);
    const schema = buildSubgraphSchema({ typeDefs, resolvers: { Query: { added: resolve } } });
    enforceAccess(schema, { rules: GRANT_SCOPES, placements: { ...ofContent, ...ofBrandAgents } });
    return schema;
  }

  test("gives a partner no statistic that it has counted for itself", async () => {
    const schema = enforced("Int @public @partner(gets: STATISTIC)", () => 7);
    const answerTo = (caller) => graphql({ schema, source: "{ added }", contextValue: { caller } });
    expect(await answerTo(partner)).toMatchObject({
      data: { added: null },
      errors: [{ message: expect.stringContaining("noisy") }],
    });
    expect(await answerTo(ANONYMOUS)).toEqual({ data: { added: 7 } });
  });

  test("cannot have a scope that nothing enforces", () => {
    expect(() => enforced("Int @right(any: [OFFERS_PUBLISH], scope: [STORE])", () => 7)).toThrow("nothing places");
  });
});

test("every element of the public schema has a description", () => {
  const roots = [api.getQueryType(), api.getMutationType(), api.getSubscriptionType()];
  const types = Object.values(api.getTypeMap()).filter(
    (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
  );
  const elements = types.flatMap((type) => [
    ...(roots.includes(type) ? [] : [[type.name, type]]),
    ...[...Object.values(type.getFields?.() ?? {}), ...(type.getValues?.() ?? [])].flatMap((member) => [
      [`${type.name}.${member.name}`, member],
      ...(member.args ?? []).map((arg) => [`${type.name}.${member.name}(${arg.name})`, arg]),
    ]),
  ]);
  expect(elements.length).toBeGreaterThan(500);
  expect(elements.filter(([, element]) => !element.description).map(([name]) => name)).toEqual([]);
});

test("every subscription has the twin query that the gateway reads its events with", () => {
  const twins = Object.values(api.getSubscriptionType().getFields()).map(({ type, args }) => {
    const twin = api.getQueryType().getFields()[type.ofType.name.replace(/^./, (first) => first.toLowerCase())];
    return [twin?.args.map((arg) => arg.name), args.map((arg) => arg.name.replace(/^after$/, "cursor"))];
  });
  expect(twins.map(([has]) => has)).toEqual(twins.map(([, needs]) => needs));
});
