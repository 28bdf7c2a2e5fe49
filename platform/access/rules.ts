// Reads the access directives of schema/access.graphql from a subgraph's schema. enforce.ts applies them.
import {
  type ConstDirectiveNode,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLObjectType,
  type GraphQLSchema,
  isInterfaceType,
  isNonNullType,
  isObjectType,
  valueFromASTUntyped,
} from "graphql";
import type { DataCategory, GrantScope, Right } from "../../generated/schema/types.ts";

export type Resolver<Context> = GraphQLFieldResolver<unknown, Context, Record<string, unknown>>;

/** Mirrors the enum in schema/access.graphql. No type is generated for it, because it is in no composed schema. */
type PartnerClass = "OWN_OR_PUBLIC" | "RELEASE" | "MONEY_OWED" | "STATISTIC" | "AS_PARENT";

/** One of the three directives that say who may use a field, with its arguments. */
type AccessRule =
  | { directive: "public" }
  | { directive: "right"; any: Right[]; scope?: GrantScope[] }
  | { directive: "needToKnow"; category: DataCategory; scope?: GrantScope[] };

export interface AuditRule {
  purpose: string;
  releases?: DataCategory;
  exceptTills?: boolean;
}

export interface GuardedField {
  type: GraphQLObjectType;
  field: GraphQLField<unknown, unknown>;
  rule: AccessRule;
  /** The class of data that a partner gets from the field. */
  gets: PartnerClass | undefined;
  audited: AuditRule | undefined;
}

export interface AccessRules {
  fields: GuardedField[];
  /** The types that `_entities` can return, each with the rule for resolving a reference to it. */
  entities: { type: GraphQLObjectType; rule: AccessRule }[];
}

/** Reads a subgraph's access rules. Throws a list of all problems unless each field and entity has exactly one rule. */
export function readAccessRules(schema: GraphQLSchema): AccessRules {
  const rules: AccessRules = { fields: [], entities: [] };
  const problems: string[] = [];
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];

  for (const type of Object.values(schema.getTypeMap())) {
    if (type.name.startsWith("_")) continue;
    if (
      isInterfaceType(type) &&
      Object.values(type.getFields()).some((field) => rulesIn(field.astNode?.directives)[0])
    ) {
      problems.push(`${type.name} is an interface, whose rules nothing would enforce: put them on its object types`);
    }
    if (!isObjectType(type)) continue;

    const directives = [type.astNode, ...type.extensionASTNodes].flatMap((node) => node?.directives ?? []);
    const typeRules = rulesIn(directives);
    if (roots.includes(type) && typeRules.length + argumentsOf(["partner"], directives).length > 0)
      problems.push(`${type.name} needs a rule on each field instead`);
    if (directives.some((directive) => directive.name.value === "key")) {
      if (typeRules[0]) rules.entities.push({ type, rule: typeRules[0] });
      else problems.push(`${type.name} is an entity, and needs a rule of its own for _entities`);
    }

    for (const field of Object.values(type.getFields())) {
      // Federation adds these two fields. `_service` returns the SDL, and `_entities` has a rule for each type.
      if (roots.includes(type) && (field.name === "_service" || field.name === "_entities")) continue;
      const fieldRules = rulesIn(field.astNode?.directives);
      const [rule, ...others] = fieldRules.length > 0 ? fieldRules : typeRules;
      const fieldName = `${type.name}.${field.name}`;
      if (!rule) problems.push(`${fieldName} has no access rule: add @right, @needToKnow or @public`);
      else if (others.length > 0) problems.push(`${fieldName} has more than one access rule`);
      else if (rule.directive === "needToKnow" && isNonNullType(field.type))
        problems.push(`${fieldName} must be nullable`);
      else {
        const [audited] = argumentsOf<AuditRule>(["audited"], field.astNode?.directives);
        rules.fields.push({ type, field, rule, audited, gets: partnerClassOf(type, field, rule) });
      }
    }
  }
  if (problems.length > 0) throw new Error(problems.join("\n"));
  return rules;
}

/** `@partner` on a type covers only the fields in the same block, so each `extend type` must declare its own class. */
function partnerClassOf(
  type: GraphQLObjectType,
  { astNode }: GraphQLField<unknown, unknown>,
  rule: AccessRule,
): PartnerClass | undefined {
  if (rule.directive === "needToKnow") return "RELEASE";
  const block = [type.astNode, ...type.extensionASTNodes].find((node) => astNode && node?.fields?.includes(astNode));
  const directives = [...(astNode?.directives ?? []), ...(block?.directives ?? [])];
  return argumentsOf<{ gets: PartnerClass }>(["partner"], directives)[0]?.gets;
}

function rulesIn(directives?: readonly ConstDirectiveNode[]): AccessRule[] {
  return argumentsOf<AccessRule>(["public", "right", "needToKnow"], directives);
}

/** The arguments of each directive with one of these names. The cast is safe because composition has validated them. */
function argumentsOf<Arguments>(names: readonly string[], directives: readonly ConstDirectiveNode[] = []): Arguments[] {
  return directives
    .filter((directive) => names.includes(directive.name.value))
    .map(({ name, arguments: args = [] }) => {
      const values = args.map((arg) => [arg.name.value, valueFromASTUntyped(arg.value)]);
      return { directive: name.value, ...Object.fromEntries(values) } as Arguments;
    });
}
