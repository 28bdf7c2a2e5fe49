// How a partner's fields on Product are copied: the query that reads all of them, and where each value is in its answer.
import {
  type GraphQLArgument,
  GraphQLBoolean,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isCompositeType,
  isEnumType,
  isNonNullType,
  isObjectType,
  isUnionType,
} from "graphql";
import type { OutsideSchema } from "./outside-schema.ts";

type Field = GraphQLField<unknown, unknown>;
type ArgumentValues = Record<string, unknown>;

/** How many levels of objects below a product are copied. With a cycle, the answer can double at each level. */
const LEVELS = { withCycle: 5, withoutCycle: 14 };
const MAX_ARGUMENT_COMBINATIONS = 32;
const MAX_SELECTIONS = 2000;

export interface CopyPlan {
  /** It takes the variable `representations`. Undefined if the subgraph has no fields on Product. */
  query?: string;
  /** Why the fields cannot be copied. */
  problems: string[];
  notes: string[];
}

/**
 * The name of a value in the copy. A field is copied once for each combination of its arguments. The members of a union
 * or an interface share a selection, in which two fields with one name would clash.
 */
export function copyKey(schema: GraphQLSchema, type: GraphQLObjectType, field: Field, args: ArgumentValues): string {
  if (field.args.length === 0 && (type.name === "Product" || !isMember(schema, type))) return field.name;
  return [type.name, field.name, ...field.args.map(({ name }) => String(args[name] ?? null))].join("__");
}

export function planCopy(outside: OutsideSchema): CopyPlan {
  const { schema } = outside;
  const product = schema.getType("Product");
  if (!isObjectType(product) || outside.fieldsOf("Product").length === 0) return { problems: [], notes: [] };

  const hasCycle = leadsToCycle(schema, product);
  const levels = hasCycle ? LEVELS.withCycle : LEVELS.withoutCycle;
  const problems = new Set<string>();
  const fragments = new Map<string, string>();
  let selections = 0;
  let isCutOff = false;

  /** Returns the spread of a fragment. There is one for each type and level, so that the query stays small. */
  function spreadOf(type: GraphQLObjectType, level: number): string {
    const name = `${type.name}_${level}`;
    if (!fragments.has(name) && selections <= MAX_SELECTIONS) {
      // Another product is copied as a reference. Its own fields are read from its own copy.
      const fields = type === product && level > 0 ? ["gtin"] : fieldsOf(type).flatMap((f) => select(type, f, level));
      fragments.set(name, `fragment ${name} on ${type.name} { __typename ${fields.join(" ")} }`);
    }
    return `...${name}`;
  }

  function select(type: GraphQLObjectType, field: Field, level: number): string[] {
    const valueType = getNamedType(field.type);
    let inner = "";
    if (isCompositeType(valueType)) {
      isCutOff ||= level === levels;
      if (level === levels) return [];
      const spreads = possibleTypes(schema, valueType).map((each) => spreadOf(each, level + 1));
      inner = ` { __typename ${spreads.join(" ")} }`;
    }
    const combinations = combinationsOf(field.args);
    if (!combinations) problems.add(cannotBeCopied(type, field));
    selections += combinations?.length ?? 0;
    return (combinations ?? []).map((args) => {
      const key = copyKey(schema, type, field, args);
      const list = Object.entries(args).map(([name, value]) => `${name}: ${value}`);
      return `${key === field.name ? "" : `${key}: `}${field.name}${list.length > 0 ? `(${list})` : ""}${inner}`;
    });
  }

  const spread = spreadOf(product, 0);
  if (selections > MAX_SELECTIONS)
    problems.add(`Copying the fields on Product would take a query of over ${MAX_SELECTIONS} fields.`);
  return {
    query: `query($representations: [_Any!]!) { _entities(representations: $representations) { ${spread} } }
${[...fragments.values()].join("\n")}`,
    problems: [...problems],
    notes: isCutOff ? [`The fields on Product are copied ${levels} objects deep. Anything deeper is null.`] : [],
  };
}

const fieldsOf = (type: GraphQLObjectType): Field[] =>
  Object.values(type.getFields()).filter(({ name }) => type.name !== "Product" || name !== "gtin");

function possibleTypes(schema: GraphQLSchema, type: GraphQLCompositeType): readonly GraphQLObjectType[] {
  return isObjectType(type) ? [type] : schema.getPossibleTypes(type);
}

const unionMembers = new WeakMap<GraphQLSchema, Set<GraphQLObjectType>>();

function isMember(schema: GraphQLSchema, type: GraphQLObjectType): boolean {
  const members =
    unionMembers.get(schema) ??
    new Set(Object.values(schema.getTypeMap()).flatMap((each) => (isUnionType(each) ? each.getTypes() : [])));
  unionMembers.set(schema, members);
  return members.has(type) || type.getInterfaces().length > 0;
}

/** Whether a type below Product can contain itself. */
function leadsToCycle(schema: GraphQLSchema, product: GraphQLObjectType): boolean {
  const open = new Set<GraphQLObjectType>();
  const finished = new Set<GraphQLObjectType>();
  function search(type: GraphQLObjectType): boolean {
    if (open.has(type) || finished.has(type)) return !finished.has(type);
    open.add(type);
    const found = fieldsOf(type)
      .map((field) => getNamedType(field.type))
      .flatMap((next) => (isCompositeType(next) ? possibleTypes(schema, next) : []))
      .some((next) => next !== product && search(next));
    finished.add(type);
    return found;
  }
  return search(product);
}

/** Every way to give the arguments. Undefined if there are too many, or if an argument's values cannot be listed. */
function combinationsOf(args: readonly GraphQLArgument[]): ArgumentValues[] | undefined {
  let combinations: ArgumentValues[] = [{}];
  for (const { name, type } of args) {
    const named = getNullableType(type);
    if (named !== GraphQLBoolean && !isEnumType(named)) return undefined;
    const values: unknown[] = isEnumType(named) ? named.getValues().map((value) => value.name) : [true, false];
    if (!isNonNullType(type)) values.push(null);
    if (combinations.length * values.length > MAX_ARGUMENT_COMBINATIONS) return undefined;
    combinations = combinations.flatMap((earlier) => values.map((value) => ({ ...earlier, [name]: value })));
  }
  return combinations;
}

function cannotBeCopied(type: GraphQLObjectType, field: Field): string {
  return (
    `${type.name}.${field.name} is served from a copy, so its arguments must be enums or Booleans, with at most ` +
    `${MAX_ARGUMENT_COMBINATIONS} combinations. For other arguments, use a root field.`
  );
}
