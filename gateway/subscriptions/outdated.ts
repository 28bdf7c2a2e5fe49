// A subscription can outlive an outside subgraph's field that it selects. It then goes on, with null for that field.
import {
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  type GraphQLSchema,
  getOperationAST,
  getVariableValues,
  Kind,
  parse,
  print,
  TypeInfo,
  validate,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { builtInNames } from "../../platform/federation/built-in.ts";
import { ENTITIES } from "../../platform/federation/entities.ts";
import { fieldNode, nameNode, withoutUnusedDefinitions } from "../../platform/federation/syntax.ts";
import { CURSOR_VARIABLE, fragmentsOf } from "./plan.ts";

/** A field that is gone is replaced by `__typename`, under its own key with this in front. */
const GONE = "_gone_";

/** The query that reads one subscription's events, as it has to be for the schema of the moment. */
export class EventQuery {
  readonly #planned: string;
  readonly #variables: Record<string, unknown>;
  /** A subscription must not keep an old schema in memory. */
  #schema: WeakRef<GraphQLSchema>;
  #current: string;

  constructor(planned: string, variables: Record<string, unknown>, schema: GraphQLSchema) {
    this.#planned = planned;
    this.#variables = { ...variables, [CURSOR_VARIABLE]: "" };
    this.#schema = new WeakRef(schema);
    this.#current = planned;
  }

  /** If the text is not the planned one, pass its results to `withNulls`. */
  textFor(schema: GraphQLSchema): string {
    if (this.#schema.deref() !== schema) {
      this.#current = adapt(schema, this.#planned, this.#variables);
      this.#schema = new WeakRef(schema);
    }
    return this.#current;
  }
}

export function withNulls<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withNulls) as Value;
  const entries = Object.entries(value).map(([key, part]) =>
    key.startsWith(GONE) ? [key.slice(GONE.length), null] : [key, withNulls(part)],
  );
  return Object.fromEntries(entries) as Value;
}

function adapt(schema: GraphQLSchema, query: string, variables: Record<string, unknown>): string {
  const document = parse(query, { noLocation: true });
  const definitions = getOperationAST(document)?.variableDefinitions ?? [];
  const errors = [
    ...validate(schema, document, undefined, { maxErrors: Number.POSITIVE_INFINITY }),
    ...(getVariableValues(schema, definitions, variables).errors ?? []),
  ];
  if (errors.length === 0) return query;

  const invalid = new Set(errors.flatMap(({ nodes = [] }) => nodes));
  const types = new TypeInfo(schema);
  const adapted = visit(
    document,
    visitWithTypeInfo(types, {
      Field(field): FieldNode | undefined {
        const typeName = types.getParentType()?.name ?? "";
        const isOutside = ENTITIES.has(typeName) && !builtInNames().has(`${typeName}.${field.name.value}`);
        if (!isOutside || !dependsOn(field, invalid, document)) return undefined;
        const alias = nameNode(GONE + (field.alias ?? field.name).value);
        return { ...fieldNode("__typename"), alias, directives: field.directives };
      },
    }),
  );
  return print(withoutUnusedDefinitions(adapted));
}

/** Whether one of the nodes is inside the field, or inside a fragment or a variable's definition that it uses. */
function dependsOn(field: FieldNode, nodes: ReadonlySet<ASTNode>, document: DocumentNode): boolean {
  const fragments = fragmentsOf(document);
  const variables = getOperationAST(document)?.variableDefinitions ?? [];
  const reached = new Set<ASTNode>([field]);
  // The loop adds each node that it reaches to the set, and so visits that node too.
  for (const node of reached) {
    if (nodes.has(node)) return true;
    const definition =
      (node.kind === Kind.FRAGMENT_SPREAD && fragments[node.name.value]) ||
      (node.kind === Kind.VARIABLE && variables.find(({ variable }) => variable.name.value === node.name.value));
    if (definition) reached.add(definition);
    visit(node, {
      enter(child) {
        reached.add(child);
        return child === node ? undefined : false;
      },
    });
  }
  return false;
}
