// A subscription can outlive an outside subgraph's field that it selects. It then goes on, with null for that field.
import {
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  type GraphQLSchema,
  getOperationAST,
  Kind,
  parse,
  print,
  TypeInfo,
  validate,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { LRUCache } from "lru-cache";
import { builtInNames } from "../../platform/federation/built-in.ts";
import { ENTITIES } from "../../platform/federation/entities.ts";
import { fieldNode, nameNode, withoutUnusedDefinitions } from "../../platform/federation/syntax.ts";
import { fragmentsOf } from "./plan.ts";

/** A field that is gone is replaced by `__typename`, under its own key with this in front. */
const GONE = "_gone_";

const adaptedQueries = new WeakMap<GraphQLSchema, LRUCache<string, string>>();

/** Returns the query itself if it is still valid. Otherwise, pass the results of the returned query to `withNulls`. */
export function adaptedTo(schema: GraphQLSchema, query: string): string {
  const cache =
    adaptedQueries.get(schema) ??
    new LRUCache<string, string>({
      maxSize: 2 ** 20,
      sizeCalculation: (_, text) => text.length,
      memoMethod: (text) => adapt(schema, text),
    });
  adaptedQueries.set(schema, cache);
  return cache.memo(query);
}

export function withNulls<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withNulls) as Value;
  const entries = Object.entries(value).map(([key, part]) =>
    key.startsWith(GONE) ? [key.slice(GONE.length), null] : [key, withNulls(part)],
  );
  return Object.fromEntries(entries) as Value;
}

function adapt(schema: GraphQLSchema, query: string): string {
  const document = parse(query, { noLocation: true });
  const errors = validate(schema, document, undefined, { maxErrors: Number.POSITIVE_INFINITY });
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
