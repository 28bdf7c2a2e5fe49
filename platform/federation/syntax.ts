// Small helpers for GraphQL syntax trees.
import {
  type ASTNode,
  type ConstDirectiveNode,
  type DefinitionNode,
  type DocumentNode,
  type FieldNode,
  Kind,
  type NameNode,
  separateOperations,
  valueFromASTUntyped,
  visit,
} from "graphql";

export const nameNode = (value: string): NameNode => ({ kind: Kind.NAME, value });

export const fieldNode = (name: string): FieldNode => ({ kind: Kind.FIELD, name: nameNode(name) });

export const documentOf = (definitions: readonly DefinitionNode[]): DocumentNode => ({
  kind: Kind.DOCUMENT,
  definitions,
});

export interface Annotated {
  readonly directives?: readonly ConstDirectiveNode[];
}

export function directivesNamed({ directives = [] }: Annotated, ...names: string[]): ConstDirectiveNode[] {
  return directives.filter(({ name }) => names.includes(name.value));
}

export function argumentsOf({ arguments: args = [] }: ConstDirectiveNode): Record<string, unknown> {
  return Object.fromEntries(args.map(({ name, value }) => [name.value, valueFromASTUntyped(value)]));
}

/** The types that a node refers to. The arguments of directives are values, so they add none. */
export function typesNamedIn(node: ASTNode): string[] {
  const names: string[] = [];
  visit(node, { NamedType: ({ name }) => void names.push(name.value) });
  return names;
}

/** Drops the fragments and variables that a document's one operation does not use, because validation rejects them. */
export function withoutUnusedDefinitions(document: DocumentNode): DocumentNode {
  const [operation = document] = Object.values(separateOperations(document));
  const used = new Set<string>();
  visit(operation, { VariableDefinition: () => false, Variable: ({ name }) => void used.add(name.value) });
  return visit(operation, { VariableDefinition: ({ variable }) => (used.has(variable.name.value) ? false : null) });
}
