// Which names an outside subgraph may use.
import { Kind, type TypeDefinitionNode } from "graphql";
import { SUBGRAPH_NAMES } from "../../runtime/subgraph-names.ts";
import { builtInNames } from "../built-in.ts";
import { ENTITIES, isExtended, ROOT_TYPES, SHARED_SCALARS } from "../entities.ts";
import type { OutsideSchema } from "../outside-schema.ts";
import { typesNamedIn } from "../syntax.ts";
import type { Findings, Publisher } from "./findings.ts";
import type { Types } from "./types.ts";

/** The types of the access directives' arguments. A schema that uses those directives has to define them. */
const DIRECTIVE_ENUMS = ["Right", "GrantScope", "DataCategory"];

/** Whether a type's name, or the field's name in a coordinate, begins with the prefix as a whole word. */
export function hasPrefix(nameOrCoordinate: string, prefix: string): boolean {
  const name = nameOrCoordinate.replace(/^\w+\./, "");
  return name.toLowerCase().startsWith(prefix.toLowerCase()) && !/[a-z]/.test(name.charAt(prefix.length));
}

/** Why a subgraph cannot have this name, if it cannot. It does not look at the other outside subgraphs. */
export function problemWithName({ name, isRetailer }: Publisher): string | undefined {
  if (!/^[a-z][\w-]{1,29}$/i.test(name) || (!isRetailer && /[_-]/.test(name))) {
    const characters = isRetailer ? "letters, digits, hyphens and underscores" : "letters and digits";
    return `A subgraph's name has 2 to 30 ${characters}, and begins with a letter.`;
  }
  if (SUBGRAPH_NAMES.some((builtIn) => builtIn === name.toLowerCase())) return `${name} is a built-in subgraph.`;
  if (isRetailer) return undefined;
  // Otherwise a partner's `productReviews` would look like a part of Aislewise, and could clash with a later release.
  const taken = [...builtInNames()].find(
    (each) => /^(\w+$|Query\.|Mutation\.|Product\.)/.test(each) && hasPrefix(each, name),
  );
  return taken && `${name} cannot be a prefix, because the API already has ${taken}. Use your company's name.`;
}

/** Refuses each type of the API that the schema defines or refers to, except those that it may share. */
export function refuseBuiltInTypes(all: Types, served: Types, { isRetailer }: Publisher, findings: Findings): void {
  const entities = isRetailer ? [...ENTITIES.keys()] : ["Product"];
  const referred = new Set([...served.values()].flatMap(typesNamedIn));
  function mayUse(name: string, type: TypeDefinitionNode | undefined): boolean {
    if (SHARED_SCALARS.includes(name)) return !type || type.kind === Kind.SCALAR_TYPE_DEFINITION;
    if (entities.includes(name)) return !type || type.kind === Kind.OBJECT_TYPE_DEFINITION;
    if (referred.has(name)) return false;
    if (ROOT_TYPES.includes(name)) return type?.kind === Kind.OBJECT_TYPE_DEFINITION;
    return name === "Subscription" || name.startsWith("link__") || (isRetailer && DIRECTIVE_ENUMS.includes(name));
  }
  for (const name of new Set([...all.keys(), ...referred])) {
    if (!builtInNames().has(name) || mayUse(name, all.get(name))) continue;
    findings.refuse(
      `${name} is a type of the API that this subgraph may not define, extend or return. ` +
        `It may add fields to ${[...entities, ...ROOT_TYPES].join(", ")}. If you meant a type of your own, rename it.`,
    );
  }
}

/** Refuses each added name that is taken or reserved, or that lacks a partner's prefix. */
export function checkAddedNames(names: readonly string[], publisher: Publisher, findings: Findings): void {
  const { name: prefix, isRetailer } = publisher;
  for (const name of names) {
    const isField = name.includes(".");
    if (builtInNames().has(name)) {
      if (isField) findings.refuse(`${name} is already a field of the API. It cannot be shared or overridden.`);
    } else if (/^_|__/.test(name)) {
      findings.refuse(`${name} is a reserved name: it begins with an underscore, or has two in a row.`);
    } else if (!isRetailer && !hasPrefix(name, prefix)) {
      findings.refuse(`${name} does not begin with your prefix. Call it ${withPrefix(name, prefix)}, for example.`);
    }
  }
}

export interface NamedSchema extends Publisher {
  schema: OutsideSchema;
}

/** The names that a subgraph has in common with the API or with the other outside subgraphs, each as a sentence. */
export function nameClashes({ schema, isRetailer }: NamedSchema, others: readonly NamedSchema[]): string[] {
  const owners = new Map(others.flatMap((other) => other.schema.addedNames.map((name) => [name, other])));
  return schema.addedNames.flatMap((name) => {
    if (builtInNames().has(name)) return `${name} is already a part of the API.`;
    const owner = owners.get(name);
    // Many servers define a scalar such as `JSON`. It has no fields that could disagree.
    const isSharedScalar = isRetailer && owner?.isRetailer && schema.isScalar(name) && owner.schema.isScalar(name);
    return owner && !isSharedScalar ? `${name} is already a part of the subgraph ${owner.name}.` : [];
  });
}

function withPrefix(nameOrCoordinate: string, prefix: string): string {
  const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  const [typeName = "", field] = nameOrCoordinate.split(".");
  return field && isExtended(typeName) ? prefix + capitalized(field) : capitalized(prefix) + typeName;
}
