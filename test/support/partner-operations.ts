// Builds from the schema every operation that a partner can call, each with all the fields that a partner can select.
import { buildSubgraphSchema } from "@apollo/subgraph";
import { getNamedType, isEnumType, isInputObjectType, isLeafType, isListType, isNonNullType } from "graphql";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../../platform/subgraph/sdl.ts";
import { readPartnerFields } from "../../scripts/partner-fields.ts";
import { api } from "./client.ts";

export const PARTNER_FIELDS = readPartnerFields(SUBGRAPH_NAMES.map((name) => buildSubgraphSchema(readTypeDefs(name))));

/** A placeholder value of the type, which refers to no real record. `given` overrides input fields by name. */
function blank(type, given = {}) {
  if (isNonNullType(type)) return blank(type.ofType, given);
  if (isListType(type)) return [];
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return valuesOf(Object.values(type.getFields()), given);
  return { Int: 1, Float: 1, MinorUnits: 1, Boolean: false, DateTime: "2030-01-01T00:00:00Z" }[type.name] ?? "";
}

function valuesOf(inputs, given = {}) {
  const wanted = inputs.filter(({ name, type }) => isNonNullType(type) || name in given);
  return Object.fromEntries(wanted.map(({ name, type }) => [name, name in given ? given[name] : blank(type, given)]));
}

/** A literal, because the cost limit counts a variable as the largest page size. */
const PAGE = "first: 20";
const NESTED_ARGUMENTS = {
  version: "(number: 1)",
  attribute: '(id: "AGE_RANGE")',
  facts: '(query: ":me :segment ?segment")',
};

function selectionOf(type, asked, above = []) {
  const fields = Object.values(type.getFields()).filter(({ name }) => PARTNER_FIELDS.has(`${type.name}.${name}`));
  const parts = fields.flatMap((field) => {
    const result = getNamedType(field.type);
    if (above.includes(result)) return [];
    asked.add(`${type.name}.${field.name}`);
    // The fields of `node` are already selected through `nodes`.
    if (field.name === "node") return "node { __typename }";
    const page = field.args.some(({ name }) => name === "first") ? `(${PAGE})` : "";
    const head = field.name + (field.args.length > 0 ? (NESTED_ARGUMENTS[field.name] ?? page) : "");
    return isLeafType(result) ? head : `${head} ${selectionOf(result, asked, [...above, type])}`;
  });
  return `{ ${parts.join(" ") || "__typename"} }`;
}

/** `asked` has the names of all the fields that the operation selects. */
export const PARTNER_OPERATIONS = [...PARTNER_FIELDS].flatMap(([fullName, { rule }]) => {
  const [typeName, name] = fullName.split(".");
  if (!["Query", "Mutation", "Subscription"].includes(typeName)) return [];
  const field = api.getType(typeName).getFields()[name];
  const result = getNamedType(field.type);
  const asked = new Set([fullName]);
  const args = field.args.filter((arg) => arg.name !== "first");
  const list = (parts) => (parts.length > 0 ? `(${parts.join(", ")})` : "");
  const declared = list(args.map((arg) => `$${arg.name}: ${arg.type}`));
  const passed = list(field.args.map((arg) => (arg.name === "first" ? PAGE : `${arg.name}: $${arg.name}`)));
  const kind = typeName.toLowerCase();
  const query = `${kind}${declared} { ${name}${passed} ${isLeafType(result) ? "" : selectionOf(result, asked)} }`;
  return { name, kind, rule, asked, query, variables: (given) => valuesOf(args, given) };
});

export const partnerOperation = (name) => PARTNER_OPERATIONS.find((operation) => operation.name === name);
