// Reads an outside server's answer against its schema and the query. The result is built anew, from only what was asked
// for. Apollo Gateway merges a subgraph's answer into the other subgraphs' data, so one extra key could replace a price.
import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getArgumentValues,
  getOperationAST,
  getVariableValues,
  isEnumType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  isSpecifiedScalarType,
  Kind,
  type OperationDefinitionNode,
} from "graphql";
import { collectFields, collectSubfields } from "graphql/execution/collectFields.js";
import { scalars } from "../subgraph/scalars.ts";
import { CallFailed } from "../transport/outbound.ts";
import { isObject, type JsonObject, storable } from "./answer.ts";
import { copyKey } from "./copy-plan.ts";

export type Path = readonly (string | number)[];

/** The selected fields of one object, by the key that each has in the answer. */
export type Selections = ReadonlyMap<string, readonly FieldNode[]>;

/** One selected field of one object. */
export interface Selected {
  type: GraphQLObjectType;
  field: GraphQLField<unknown, unknown>;
  nodes: readonly FieldNode[];
  /** The object as the server sent it. */
  source: JsonObject;
  /** The object that is being built. */
  result: JsonObject;
  responseKey: string;
  path: Path;
}

export interface ReadOptions {
  /**
   * The most values that may be read. It bounds the time that reading takes, and the size of the result. A text counts once
   * more for each 100 characters, because aliases can repeat one copied text many times.
   */
  maxValues: number;
  /** Returns true to leave a field null without reading it. */
  skips?(selected: Selected): boolean;
}

const MAX_SCALAR_DEPTH = 20;

class WrongValue extends CallFailed {}

/** Every method throws `CallFailed` if a value does not fit the schema. */
export class AnswerReader {
  readonly operation: OperationDefinitionNode;
  readonly #schema: GraphQLSchema;
  readonly #fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
  readonly #variables: Record<string, unknown>;
  readonly #options: ReadOptions;
  readonly #selections = new WeakMap<readonly FieldNode[], Map<GraphQLObjectType, Selections>>();
  #values = 0;

  constructor(schema: GraphQLSchema, query: DocumentNode, variables: JsonObject, options: ReadOptions) {
    const operation = getOperationAST(query);
    const coerced = operation && getVariableValues(schema, operation.variableDefinitions ?? [], variables).coerced;
    if (!operation || !coerced) throw new Error("The query does not fit the outside subgraph's schema.");
    for (const node of query.definitions)
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.#fragments[node.name.value] = node;
    this.operation = operation;
    this.#schema = schema;
    this.#variables = coerced;
    this.#options = options;
  }

  rootSelections(root: GraphQLObjectType): Selections {
    return collectFields(this.#schema, this.#fragments, this.#variables, root, this.operation.selectionSet);
  }

  /** What is selected inside a field, for a value of this type. */
  selectionsIn(nodes: readonly FieldNode[], type: GraphQLObjectType): Selections {
    const byType = this.#selections.get(nodes) ?? new Map<GraphQLObjectType, Selections>();
    const selections =
      byType.get(type) ?? collectSubfields(this.#schema, this.#fragments, this.#variables, type, nodes);
    this.#selections.set(nodes, byType.set(type, selections));
    return selections;
  }

  /** Reads an object from an answer to this reader's own query. */
  readObject(type: GraphQLObjectType, selections: Selections, source: JsonObject, path: Path): JsonObject {
    return this.#object(type, selections, source, path, false);
  }

  /**
   * Reads one field from a product's copy, which is an answer to the query of `planCopy`. A copy was checked when it was
   * made. So a value that does not fit was copied for the version before, and is null until it is copied again.
   */
  readFromCopy(selected: Selected, copy: JsonObject): unknown {
    try {
      return this.#field({ ...selected, source: copy }, true);
    } catch (error) {
      if (error instanceof WrongValue) return null;
      throw error;
    }
  }

  #object(type: GraphQLObjectType, selections: Selections, source: JsonObject, at: Path, isCopy: boolean): JsonObject {
    const result: JsonObject = Object.create(null);
    for (const [responseKey, nodes] of selections) {
      this.#count();
      const name = nodes[0]?.name.value ?? "";
      const field = type.getFields()[name];
      const selected = field && { type, field, nodes, source, result, responseKey, path: [...at, responseKey] };
      if (name === "__typename") result[responseKey] = type.name;
      else result[responseKey] = !selected || this.#options.skips?.(selected) ? null : this.#field(selected, isCopy);
    }
    return result;
  }

  #field({ type, field, nodes, source, responseKey, path }: Selected, isCopy: boolean): unknown {
    const key = isCopy
      ? copyKey(this.#schema, type, field, getArgumentValues(field, nodes[0] as FieldNode, this.#variables))
      : responseKey;
    const coordinate = `${type.name}.${field.name}`;
    // A copy lacks what is too deep, and what the version before did not have.
    if (isCopy && !Object.hasOwn(source, key)) return null;
    const value = this.#value(field.type, Object.hasOwn(source, key) ? source[key] : null, {
      coordinate,
      nodes,
      path,
      isCopy,
    });
    return coordinate === "Product.gtin" ? asGtin(value) : value;
  }

  #value(
    type: GraphQLOutputType,
    value: unknown,
    field: { coordinate: string; nodes: readonly FieldNode[]; path: Path; isCopy: boolean },
  ): unknown {
    const wrongValue = (): Error => new WrongValue(`An answer in which ${field.coordinate} is not of type ${type}`);
    if (value === null) {
      if (isNonNullType(type)) throw wrongValue();
      return null;
    }
    if (isNonNullType(type)) return this.#value(type.ofType, value, field);
    if (isListType(type)) {
      if (!Array.isArray(value)) throw wrongValue();
      this.#count(value.length);
      return value.map((item, index) => this.#value(type.ofType, item, { ...field, path: [...field.path, index] }));
    }
    if (isLeafType(type)) {
      const leaf = this.#leaf(type, value);
      if (leaf === undefined) throw wrongValue();
      return leaf;
    }
    const objectType = isObject(value) && this.#objectTypeOf(type, value);
    if (!objectType) throw wrongValue();
    return this.#object(objectType, this.selectionsIn(field.nodes, objectType), value, field.path, field.isCopy);
  }

  #objectTypeOf(type: GraphQLCompositeType, { __typename }: JsonObject): GraphQLObjectType | undefined {
    return isObjectType(type) ? type : this.#schema.getPossibleTypes(type).find(({ name }) => name === __typename);
  }

  /** Returns undefined for a wrong value. */
  #leaf(type: GraphQLLeafType, value: unknown): unknown {
    if (typeof value === "string") this.#countText(value);
    const known = isEnumType(type) || isSpecifiedScalarType(type) ? type : sharedScalar(type.name);
    if (!known) return this.#isShallow(value, MAX_SCALAR_DEPTH) ? value : undefined;
    try {
      const leaf = known.serialize(known.parseValue(value));
      // An id can be an entity's key, which another subgraph then looks up in its database.
      return known.name === "ID" ? storable(String(leaf)) : leaf;
    } catch {
      return undefined;
    }
  }

  /** The subgraph's own scalars can be any JSON. Deep JSON would overflow the stack when the answer is written. */
  #isShallow(value: unknown, depth: number): boolean {
    if (typeof value !== "object" || value === null) return true;
    const parts = Object.values(value);
    this.#count(parts.length);
    for (const part of Array.isArray(value) ? parts : [...Object.keys(value), ...parts])
      if (typeof part === "string") this.#countText(part);
    return depth > 0 && parts.every((part) => this.#isShallow(part, depth - 1));
  }

  #countText({ length }: string): void {
    this.#count(Math.floor(length / 100));
  }

  #count(values = 1): void {
    this.#values += values;
    if (this.#values > this.#options.maxValues)
      throw new CallFailed(`An answer of over ${this.#options.maxValues} values`);
  }
}

function sharedScalar(name: string): GraphQLLeafType | undefined {
  return Object.values(scalars).find((scalar) => scalar.name === name);
}

/** A server may give a product's barcode as it is printed. The key has 14 digits. */
export function asGtin(value: unknown): string | null {
  return typeof value === "string" || typeof value === "number" ? storable(String(value)).padStart(14, "0") : null;
}
