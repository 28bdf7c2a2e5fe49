// The second step of the check. It turns a published schema into one definition for each type that is served.
import {
  type DocumentNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type TypeDefinitionNode,
  type TypeExtensionNode,
  visit,
} from "graphql";
import { ENTITIES, isExtended } from "../entities.ts";
import { type Annotated, directivesNamed, nameNode, typesNamedIn } from "../syntax.ts";
import type { Findings } from "./findings.ts";

export type Types = Map<string, TypeDefinitionNode>;

const LISTS = ["directives", "interfaces", "fields", "types", "values"] as const;
const ROOT_NAMES = { query: "Query", mutation: "Mutation", subscription: "Subscription" };

/** Merges each type's extensions into its definition, and gives the root types their usual names. */
export function mergeTypes(document: DocumentNode, findings: Findings): Types {
  const types: Types = new Map();
  for (const node of withUsualRootNames(document).definitions) {
    if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) continue;
    const type = asDefinition(node);
    const name = type.name.value;
    const earlier = types.get(name);
    if (earlier && earlier.kind !== type.kind) findings.refuse(`${name} is defined as two kinds of type.`);
    else types.set(name, earlier ? merged(earlier, type) : type);
  }
  return types;
}

/** Leaves out what the server hides or federation adds, and every type that no served field leads to. */
export function servedTypes(all: Types, findings: Findings): Types {
  const hidden = new Set([...all.values()].filter(isInaccessible).map(({ name }) => name.value));
  const visible = new Map(
    [...all].filter(([name]) => !hidden.has(name)).map(([name, type]) => [name, withoutHiddenParts(type, hidden)]),
  );
  if (visible.delete("Subscription")) findings.note("Subscription is left out: outside subgraphs have none.");

  const reached = new Set([...visible.keys()].filter(isExtended));
  // The loop adds each type that it reaches to the set, and so visits that type too.
  for (const name of reached) {
    const type = visible.get(name);
    for (const next of type ? typesNamedIn(type) : []) reached.add(next);
    if (type?.kind !== Kind.INTERFACE_TYPE_DEFINITION) continue;
    for (const [other, definition] of visible) if (implementsInterface(definition, name)) reached.add(other);
  }
  for (const [name, type] of visible) {
    if (reached.has(name)) continue;
    visible.delete(name);
    if (type.kind === Kind.OBJECT_TYPE_DEFINITION && !name.startsWith("_"))
      findings.note(`${name} is left out, because no served field returns it.`);
  }
  for (const name of hidden)
    if (isExtended(name)) findings.refuse(`${name} has @inaccessible, which would hide it from the whole API.`);
  return visible;
}

const isInaccessible = (node: Annotated): boolean => directivesNamed(node, "inaccessible").length > 0;

function implementsInterface(type: TypeDefinitionNode, name: string): boolean {
  return "interfaces" in type && (type.interfaces ?? []).some((each) => each.name.value === name);
}

function withoutHiddenParts(type: TypeDefinitionNode, hiddenTypes: ReadonlySet<string>): TypeDefinitionNode {
  const typeName = type.name.value;
  const dropIfHidden = (node: Annotated): null | undefined => (isInaccessible(node) ? null : undefined);
  return visit(type, {
    FieldDefinition(field) {
      const name = field.name.value;
      if (typeName === "Query" && (name === "_service" || name === "_entities")) return null;
      // A key stays, so that a later step can refuse a hidden one by name.
      return ENTITIES.get(typeName)?.keys.includes(name) ? undefined : dropIfHidden(field);
    },
    InputValueDefinition: dropIfHidden,
    EnumValueDefinition: dropIfHidden,
    // A numeric key means a member of a list: of a union's types, or of the interfaces that a type implements.
    NamedType: ({ name }, key) => (typeof key === "number" && hiddenTypes.has(name.value) ? null : undefined),
  });
}

function withUsualRootNames(document: DocumentNode): DocumentNode {
  const usualNames = new Map<string, string>();
  visit(document, {
    OperationTypeDefinition: ({ operation, type }) => void usualNames.set(type.name.value, ROOT_NAMES[operation]),
  });
  const rename = <Node extends { name: { value: string } }>(node: Node): Node | undefined => {
    const usual = usualNames.get(node.name.value);
    return usual && usual !== node.name.value ? { ...node, name: nameNode(usual) } : undefined;
  };
  return visit(document, { ObjectTypeDefinition: rename, ObjectTypeExtension: rename, NamedType: rename });
}

/** An extension has the same parts as its definition, and the names of their kinds differ only in the last word. */
function asDefinition(node: TypeDefinitionNode | TypeExtensionNode): TypeDefinitionNode {
  return { ...node, kind: node.kind.replace(/Extension$/, "Definition") } as TypeDefinitionNode;
}

function merged(first: TypeDefinitionNode, second: TypeDefinitionNode): TypeDefinitionNode {
  const listIn = (type: object, key: string): unknown[] => (type as Record<string, unknown[] | undefined>)[key] ?? [];
  const lists = LISTS.filter((key) => key in first).map((key) => [
    key,
    [...listIn(first, key), ...listIn(second, key)],
  ]);
  return { ...first, description: first.description ?? second.description, ...Object.fromEntries(lists) };
}
