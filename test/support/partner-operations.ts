// Every operation that a partner can reach, with every field below it, found from the schema.
import { buildSubgraphSchema } from "@apollo/subgraph";
import { getNamedType, isEnumType, isInputObjectType, isLeafType, isListType, isNonNullType } from "graphql";
import { readPartnerFields } from "../../platform/access/partner-fields.ts";
import { SUBGRAPH_NAMES } from "../../platform/subgraph/names.ts";
import { readTypeDefs } from "../../platform/subgraph/sdl.ts";
import { api } from "./client.ts";

export const PARTNER_FIELDS = readPartnerFields(SUBGRAPH_NAMES.map((name) => buildSubgraphSchema(readTypeDefs(name))));

/** A value of the type that names nothing real, with whatever `given` has under the names of its input fields. */
function blank(type, given = {}) {
  if (isNonNullType(type)) return blank(type.ofType, given);
  if (isListType(type)) return [];
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return valuesOf(Object.values(type.getFields()), given);
  return { Int: 1, Float: 1, MinorUnits: 1, Boolean: false, DateTime: "2030-01-01T00:00:00Z" }[type.name] ?? "";
}

function valuesOf(inputs, given) {
  const wanted = inputs.filter(({ name, type }) => isNonNullType(type) || name in given);
  return Object.fromEntries(wanted.map(({ name, type }) => [name, name in given ? given[name] : blank(type, given)]));
}

const NESTED_ARGUMENTS = { attribute: '(id: "AGE_RANGE")', facts: '(query: ":me :segment ?segment")' };

function selectionOf(type, asked, above = []) {
  const fields = Object.values(type.getFields()).filter(({ name }) => PARTNER_FIELDS.has(`${type.name}.${name}`));
  const parts = fields.flatMap((field) => {
    const result = getNamedType(field.type);
    if (above.includes(result)) return [];
    asked.add(`${type.name}.${field.name}`);
    const page = field.args.some(({ name }) => name === "first") ? "(first: 20)" : "";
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
  const [result, asked] = [getNamedType(field.type), new Set([fullName])];
  const list = (each) => (field.args.length > 0 ? `(${field.args.map(each).join(", ")})` : "");
  const kind = typeName.toLowerCase();
  const selection = isLeafType(result) ? "" : selectionOf(result, asked);
  const query = `${kind}${list((arg) => `$${arg.name}: ${arg.type}`)} { ${name}${list((arg) => `${arg.name}: $${arg.name}`)} ${selection} }`;
  return { name, kind, rule, asked, query, variables: (given) => valuesOf(field.args, { first: 20, ...given }) };
});

export const partnerOperation = (name) => PARTNER_OPERATIONS.find((operation) => operation.name === name);
