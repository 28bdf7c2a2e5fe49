import { readFileSync } from "node:fs";
import {
  buildSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
} from "graphql";
import { beforeAll, describe, expect, test } from "vitest";
import { BearerOf } from "../../generated/operations/gateway.ts";
import { ANONYMOUS, SERVICE } from "../../platform/access/caller.ts";
import { Tickets } from "../../platform/access/ticket.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { ask } from "../../platform/transport/ask.ts";
import { api } from "../support/client.ts";
import { SHAPES, useRetailer } from "../support/retailer.ts";
import { ENTITIES, INTERNAL, KINDS, ROOT_FIELDS } from "./who-may.ts";

const retailer = useRetailer({ shape: SHAPES[1] });
const supergraph = buildSchema(readFileSync("schema/supergraph.graphql", "utf8"));

function rootFieldsOf(schema) {
  const roots = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
  };
  return new Map(
    Object.entries(roots).flatMap(([kind, type]) =>
      Object.values(type.getFields()).map((field) => [field.name, { kind, field }]),
    ),
  );
}
const publicFields = rootFieldsOf(api);
const allFields = rootFieldsOf(supergraph);

/** A literal of the type that names nothing real, so that whoever gets past the rule changes nothing either. */
function blank(type) {
  if (isNonNullType(type)) return blank(type.ofType);
  if (isListType(type)) return "[]";
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return `{ ${required(Object.values(type.getFields()))} }`;
  return (
    { Int: "1", Float: "1", MinorUnits: "1", Boolean: "false", DateTime: '"2030-01-01T00:00:00Z"' }[type.name] ?? '""'
  );
}

function required(inputs) {
  return inputs
    .filter((input) => isNonNullType(input.type))
    .map((input) => `${input.name}: ${blank(input.type)}`)
    .join(" ");
}

function operationFor(name) {
  const { kind, field } = allFields.get(name);
  const args = required(field.args) + (kind === "subscription" && publicFields.has(name) ? ' after: "-"' : "");
  return `${kind} { ${name}${args && `(${args})`} ${isLeafType(getNamedType(field.type)) ? "" : "{ __typename }"} }`;
}

/** Turning a caller down for want of a right, as against any later objection to the blank input. */
function denial(error) {
  return /^(This needs the right|Sign in)/.test(error?.message) ? error.extensions.code : "let in";
}

function expected(allowed) {
  const outcome = (kind) =>
    allowed.includes(kind) ? "let in" : kind === "anonymous" ? "UNAUTHENTICATED" : "FORBIDDEN";
  return Object.fromEntries(KINDS.map((kind) => [kind, outcome(kind)]));
}

async function outcomes(call) {
  return Object.fromEntries(await Promise.all(KINDS.map(async (kind) => [kind, denial(await call(kind))])));
}

const callers = { anonymous: ANONYMOUS };
beforeAll(async () => {
  for (const kind of KINDS.slice(1)) {
    callers[kind] = JSON.parse(
      (await ask(retailer.subgraphs.identity, BearerOf, { token: retailer.tokens[kind] })).bearer.caller,
    );
  }
});

const direct = (subgraph, caller, query, variables) =>
  retailer.subgraphs[subgraph].execute({ query, variables }, { caller, requestId: "test" });

describe("root fields", () => {
  test("the tables name every one", () => {
    expect(Object.keys(ROOT_FIELDS).sort()).toEqual([...publicFields.keys()].sort());
    expect([...Object.keys(ROOT_FIELDS), ...Object.keys(INTERNAL)].sort()).toEqual([...allFields.keys()].sort());
  });

  // Signing out comes last, as it ends the tokens.
  test.each(Object.entries(ROOT_FIELDS).sort(([a], [b]) => (a === "sessionEnd") - (b === "sessionEnd")))(
    "%s is open to %j",
    async (name, allowed) => {
      const query = operationFor(name);
      const firstError = async (kind) => {
        if (!query.startsWith("subscription")) return (await retailer[kind].send(query)).errors?.[0];
        const feed = retailer[kind].subscribe(query);
        await feed.ended();
        return feed.refusal;
      };
      expect(await outcomes(firstError)).toEqual(expected(allowed));
    },
  );

  test.each(Object.entries(INTERNAL))(
    "%s is not in the API, and the %s subgraph refuses it to every caller",
    async (name, subgraph) => {
      const query = operationFor(name);
      const firstError = async (kind) => {
        const method = query.startsWith("subscription") ? "subscribe" : "execute";
        return (await retailer.subgraphs[subgraph][method]({ query }, { caller: callers[kind], requestId: "test" }))
          .errors?.[0];
      };
      expect(await retailer.anonymous.errorCode(query)).toBe("GRAPHQL_VALIDATION_FAILED");
      expect(await outcomes(firstError)).toEqual(expected([]));
    },
  );
});

describe("entities, asked of the subgraphs themselves", () => {
  const entities = (subgraph, caller, representation, selection) =>
    direct(
      subgraph,
      caller,
      `query($of: [_Any!]!) { _entities(representations: $of) { ... on ${representation.__typename} { ${selection} } } }`,
      { of: [representation] },
    );

  test("the table names every one", async () => {
    const found = [];
    for (const subgraph of SUBGRAPH_NAMES) {
      const { data } = await direct(subgraph, SERVICE, `{ __type(name: "_Entity") { possibleTypes { name } } }`);
      found.push(...data.__type.possibleTypes.map((type) => `${subgraph} ${type.name}`));
    }
    expect(ENTITIES.map(([subgraph, type]) => `${subgraph} ${type}`).sort()).toEqual(found.sort());
  });

  test.each(ENTITIES)("%s resolves %s by %s for %j", async (subgraph, __typename, key, allowed) => {
    const firstError = async (kind) =>
      (await entities(subgraph, callers[kind], { __typename, [key]: "x" }, "__typename")).errors?.[0];
    expect(await outcomes(firstError)).toEqual(expected(allowed));
  });

  test("a Shopper is resolved only by the caller's own ticket, and then only as far as the gate allows", async () => {
    const tickets = new Tickets(retailer.keys, retailer.clock);
    const shopperId = callers.shopper.id;
    const seen = async (kind, ticket) =>
      (await entities("privacy", callers[kind], { __typename: "Shopper", ticket }, "id email")).data._entities[0];
    const adminTicket = tickets.issue(callers.admin, { shopperId, purpose: "ADMINISTRATION" }).ticket;

    expect(await seen("admin", adminTicket)).toEqual({ id: shopperId, email: "alice@example.com" });
    for (const kind of KINDS.filter((other) => other !== "admin")) {
      expect([await seen(kind, shopperId), await seen(kind, adminTicket)]).toEqual([null, null]);
      expect(await seen(kind, tickets.issue(callers[kind], { shopperId, purpose: "ADMINISTRATION" }).ticket)).toEqual({
        id: null,
        email: null,
      });
    }
  });
});
