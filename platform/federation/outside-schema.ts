import {
  buildASTSchema,
  concatAST,
  type DocumentNode,
  type FieldDefinitionNode,
  type GraphQLSchema,
  isTypeDefinitionNode,
  Kind,
  type ObjectTypeDefinitionNode,
  parse,
  print,
  visit,
} from "graphql";
import { LRUCache } from "lru-cache";
import { ACCESS_DIRECTIVES, type AccessRule, readAccessRule } from "./access-rule.ts";
import { isExtended, isPersonal, SHARED_SCALARS } from "./entities.ts";
import { type Annotated, argumentsOf, directivesNamed, documentOf } from "./syntax.ts";

export interface OutsideField {
  typeName: string;
  /** Such as `Product.acmeWarranty`. */
  coordinate: string;
  /** The coordinate, with the arguments and their types. */
  signature: string;
  /** The type of its value, in SDL. */
  valueType: string;
  /** Undefined if the field has no access directive. Such a field is open to all once its version is approved. */
  rule?: AccessRule;
  /** The directive that `rule` was read from, in SDL. */
  ruleText?: string;
}

const parsed = new LRUCache<string, OutsideSchema>({ maxSize: 2 ** 22, sizeCalculation: (_, sdl) => sdl.length + 1 });

/**
 * An outside subgraph's schema, in the form that check/check-schema.ts writes and the registry stores. Each type is
 * defined once, each access directive is on a field, and only the API's entities have a `@key`.
 */
export class OutsideSchema {
  /** The key field of each entity that the schema uses. */
  readonly keys = new Map<string, string>();
  /** The fields of object types by their coordinates, without the keys. */
  readonly fields = new Map<string, OutsideField>();
  /** See `addedNamesIn`. */
  readonly addedNames: readonly string[];
  /** The type definitions, without keys and access directives. */
  readonly typeDefs: DocumentNode;
  /** The size of the SDL. */
  readonly bytes: number;
  #schema: GraphQLSchema | undefined;

  static of(sdl: string): OutsideSchema {
    const schema = parsed.get(sdl) ?? new OutsideSchema(sdl);
    parsed.set(sdl, schema);
    return schema;
  }

  private constructor(sdl: string) {
    const document = parse(sdl, { noLocation: true });
    for (const type of document.definitions) {
      if (type.kind !== Kind.OBJECT_TYPE_DEFINITION) continue;
      const key = keyOf(type);
      if (key) this.keys.set(type.name.value, key);
      for (const field of type.fields ?? []) this.#addField(type.name.value, field);
    }
    this.bytes = Buffer.byteLength(sdl);
    this.addedNames = addedNamesIn(document);
    this.typeDefs = visit(document, {
      Directive: ({ name }) => (["key", ...ACCESS_DIRECTIVES].includes(name.value) ? null : undefined),
    });
  }

  /** What the server answers queries against: the types, and federation's `_entities`. Throws if they are invalid. */
  get schema(): GraphQLSchema {
    this.#schema ??= buildASTSchema(concatAST([this.typeDefs, this.#federationTypeDefs()]));
    return this.#schema;
  }

  isScalar(typeName: string): boolean {
    return this.typeDefs.definitions.some(
      (type) => type.kind === Kind.SCALAR_TYPE_DEFINITION && type.name.value === typeName,
    );
  }

  fieldsOf(typeName: string): OutsideField[] {
    return [...this.fields.values()].filter((field) => field.typeName === typeName);
  }

  /** The schema as Apollo's composition takes it. The gateway enforces the access rules, so they are left out. */
  forComposition(): string {
    const link = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key", "@inaccessible"])`;
    const definitions = this.typeDefs.definitions.flatMap((type) =>
      type.kind === Kind.OBJECT_TYPE_DEFINITION && this.keys.has(type.name.value) ? this.#asEntity(type) : type,
    );
    return `${link}\n${print(documentOf(definitions))}`;
  }

  #asEntity(type: ObjectTypeDefinitionNode): DocumentNode["definitions"] {
    const name = type.name.value;
    const declaredKey = this.keys.get(name);
    const fields = (type.fields ?? []).filter((field) => field.name.value !== declaredKey);
    const [key, keyType] = isPersonal(name) ? ["ticket", "String! @inaccessible"] : [declaredKey, "ID!"];
    return parse(`type ${name} @key(fields: "${key}", resolvable: ${fields.length > 0}) {
      ${key}: ${keyType}\n${fields.map(print).join("\n")}
    }`).definitions;
  }

  #addField(typeName: string, field: FieldDefinitionNode): void {
    if (field.name.value === this.keys.get(typeName)) return;
    const coordinate = `${typeName}.${field.name.value}`;
    const [directive] = directivesNamed(field, ...ACCESS_DIRECTIVES);
    const rule = directive && readAccessRule(directive);
    // A rule that cannot be read must never leave its field open.
    if (rule?.error) throw new Error(`The access rule of ${coordinate} cannot be read.`, { cause: rule.error });
    const args = (field.arguments ?? []).map(({ name, type }) => `${name.value}: ${print(type)}`);
    this.fields.set(coordinate, {
      typeName,
      coordinate,
      signature: args.length > 0 ? `${coordinate}(${args.join(", ")})` : coordinate,
      valueType: print(field.type),
      rule: rule?.data,
      ruleText: directive && print(directive),
    });
  }

  #federationTypeDefs(): DocumentNode {
    const query = this.fieldsOf("Query").length > 0 ? "extend type Query" : "type Query";
    if (this.keys.size === 0) return parse(`${query} { _service: String }`);
    return parse(`
      scalar _Any
      union _Entity = ${[...this.keys.keys()].join(" | ")}
      ${query} { _entities(representations: [_Any!]!): [_Entity]! }`);
  }
}

/** The types and the fields that a checked schema adds to the API. No other subgraph may have any of these names. */
export function addedNamesIn({ definitions }: DocumentNode): string[] {
  return definitions.filter(isTypeDefinitionNode).flatMap((type) => {
    const typeName = type.name.value;
    if (!isExtended(typeName)) return SHARED_SCALARS.includes(typeName) ? [] : typeName;
    const fieldNames = "fields" in type ? (type.fields ?? []).map(({ name }) => name.value) : [];
    return fieldNames.filter((name) => name !== keyOf(type)).map((name) => `${typeName}.${name}`);
  });
}

function keyOf(type: Annotated): string | undefined {
  const [key] = directivesNamed(type, "key");
  return key && String(argumentsOf(key).fields);
}
