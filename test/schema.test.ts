import { readFileSync } from "node:fs";
import { concatAST, isIntrospectionType, isSpecifiedScalarType, parse } from "graphql";
import { expect, test } from "vitest";
import { perSubgraph } from "../platform/subgraph/names.ts";
import { readTypeDefs } from "../platform/subgraph/sdl.ts";
import { composeSchemas } from "../scripts/compose.ts";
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
])("composition fails with %s", (addition, message) => {
  const typeDefs = perSubgraph(readTypeDefs);
  expect(() => composeSchemas({ ...typeDefs, store: concatAST([typeDefs.store, parse(addition)]) })).toThrow(message);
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
