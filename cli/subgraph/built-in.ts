import { type DefinitionNode, type FieldDefinitionNode, Kind, print } from "graphql";
import type { SubgraphName } from "../../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../../platform/subgraph/sdl.ts";

const ROOT_TYPES = ["Query", "Mutation", "Subscription"];

/**
 * The schema of one of the four subgraphs, as one document. Its files only ever extend the root types. Each root type
 * becomes one definition here, because many tools refuse to extend a type that is not defined.
 */
export function printBuiltIn(name: SubgraphName): string {
  const rootFields = new Map<string, FieldDefinitionNode[]>(ROOT_TYPES.map((root) => [root, []]));
  const definitions: DefinitionNode[] = [];
  for (const definition of readTypeDefs(name).definitions) {
    const isExtension = definition.kind === Kind.OBJECT_TYPE_EXTENSION;
    if (isExtension && rootFields.has(definition.name.value))
      rootFields.get(definition.name.value)?.push(...(definition.fields ?? []));
    else definitions.push(definition);
  }
  for (const [root, fields] of rootFields) {
    if (fields.length > 0)
      definitions.push({ kind: Kind.OBJECT_TYPE_DEFINITION, name: { kind: Kind.NAME, value: root }, fields });
  }
  return print({ kind: Kind.DOCUMENT, definitions });
}
