// Checks on the access rules, which run when the schema is composed.
import { type GraphQLSchema, getNamedType, isAbstractType } from "graphql";
import { DELEGABLE_RIGHTS } from "../domain/grants/grant.ts";
import { type GuardedField, readAccessRules } from "../platform/access/rules.ts";

const PARTNER_RIGHTS = [...DELEGABLE_RIGHTS, "GRANTS_REVOKE"];
const SHOPPER_RECORD_RIGHTS = ["SHOPPERS_MANAGE", "VISITS_READ"];
const ROOT_TYPES = ["Query", "Mutation", "Subscription"];

const nameOf = ({ type, field }: GuardedField): string => `${type.name}.${field.name}`;
const isHidden = ({ field }: GuardedField): boolean =>
  field.astNode?.directives?.some(({ name }) => name.value === "inaccessible") ?? false;

/**
 * Finds every field that a grant holder can reach, across all subgraphs. Each must have a `@partner(gets: ...)` class
 * and, unless it is public, a scope. Otherwise this throws an error that lists all the problems.
 */
export function readPartnerFields(subgraphs: readonly GraphQLSchema[]): Map<string, GuardedField> {
  const all = subgraphs.flatMap((schema) => readAccessRules(schema).fields.map((field) => ({ schema, field })));
  const reachable = new Map<string, GuardedField>();
  const problems = new Set<string>();
  const types = new Set(ROOT_TYPES);
  // The loop adds each type that it reaches to the set, and so visits that type too.
  for (const typeName of types) {
    for (const { schema, field } of all.filter(({ field }) => field.type.name === typeName && !isHidden(field))) {
      const { rule, gets } = field;
      if (rule.directive === "right" && !rule.any.some((right) => PARTNER_RIGHTS.includes(right))) continue;
      const name = nameOf(field);
      if (!gets) problems.add(`${name} can be reached by a partner, and has no class: add @partner(gets: ...)`);
      if (rule.directive !== "public" && !rule.scope?.length)
        problems.add(`${name} can be reached by a partner, and has no scope: add one to its @${rule.directive}`);
      reachable.set(name, field);
      const result = getNamedType(field.field.type);
      for (const { name: next } of isAbstractType(result) ? schema.getPossibleTypes(result) : [result]) types.add(next);
    }
  }
  if (problems.size > 0) throw new Error([...problems].join("\n"));
  return reachable;
}

/** Throws unless every query about shoppers is `@audited`, so that refused queries are recorded too. */
export function requireAudits(subgraphs: readonly GraphQLSchema[]): void {
  const all = subgraphs.flatMap((schema) => readAccessRules(schema).fields);
  const personal = all.filter(({ rule }) => rule.directive === "needToKnow").map(({ type }) => type.name);
  const asksAboutShopper = ({ field, rule }: GuardedField): boolean =>
    personal.includes(getNamedType(field.type).name) ||
    field.args.some(({ name }) => name === "shopperId") ||
    (rule.directive === "right" && rule.any.some((right) => SHOPPER_RECORD_RIGHTS.includes(right)));
  const missing = all.filter(
    (field) => field.type.name === "Query" && !isHidden(field) && !field.audited && asksAboutShopper(field),
  );
  if (missing.length > 0)
    throw new Error(missing.map((field) => `${nameOf(field)} asks about a shopper: add @audited`).join("\n"));
}
