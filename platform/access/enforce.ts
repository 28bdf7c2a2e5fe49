import { defaultFieldResolver, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import type { DataCategory, Right } from "../../generated/schema/types.ts";
import { type AuditedContext, withAudit } from "./audit.ts";
import { type Caller, requireAnyRight } from "./caller.ts";
import { isMarkedAsNoisy } from "./noisy.ts";
import { type Resolver, readAccessRules } from "./rules.ts";
import { type Scopes, withScope } from "./scope.ts";

export interface AccessContext {
  caller: Caller;
  /**
   * Decides whether the caller may see one category of data about `source`, and audits the decision. Only the privacy
   * subgraph has a gate. In any other subgraph, a `@needToKnow` field is always null.
   */
  gate?(source: unknown, category: DataCategory, args: { id?: string }): Promise<boolean>;
}

type ReferenceResolver = (reference: unknown, context: AccessContext, info: unknown) => unknown;

/** Wraps each resolver of a subgraph's schema in the access checks that the schema's directives declare. */
export function enforceAccess<Context extends AccessContext & AuditedContext, Placement>(
  schema: GraphQLSchema,
  scopes: Scopes<Context, Placement>,
): void {
  const { fields, entities } = readAccessRules(schema);

  for (const { type, field, rule, gets, audited } of fields) {
    const name = `${type.name}.${field.name}`;
    // The last wrapper runs first: audit, then the right or the gate, then the scope.
    function guard(resolver: Resolver<Context> = defaultFieldResolver): Resolver<Context> {
      let resolve = gets === "STATISTIC" ? withNoiseOnly(name, resolver) : resolver;
      if (rule.directive !== "public") resolve = withScope(name, field, rule.scope ?? [], scopes, resolve);
      if (rule.directive === "right") resolve = withRight(rule.any, resolve);
      if (rule.directive === "needToKnow") resolve = withGate(rule.category, resolve);
      if (!audited) return resolve;
      const isRoot = type === schema.getQueryType() || type === schema.getMutationType();
      return withAudit(audited, isRoot, resolve);
    }
    const guarded = field as { resolve?: Resolver<Context>; subscribe?: Resolver<Context> };
    guarded.resolve = guard(guarded.resolve);
    if (type === schema.getSubscriptionType()) guarded.subscribe = guard(guarded.subscribe);
  }

  for (const { type, rule } of entities) {
    if (rule.directive === "right") guardReference(type, rule.any);
  }
}

function withGate<Context extends AccessContext>(
  category: DataCategory,
  resolve: Resolver<Context>,
): Resolver<Context> {
  return async (source, args, context, info) =>
    (await context.gate?.(source, category, args)) ? resolve(source, args, context, info) : null;
}

/** Fails if a partner would get a statistic that is not marked as noisy. See noisy.ts. */
function withNoiseOnly<Context extends AccessContext>(name: string, resolve: Resolver<Context>): Resolver<Context> {
  function requireNoisy(value: unknown): unknown {
    if (value === null || isMarkedAsNoisy(value)) return value;
    throw new Error(`${name} is a statistic, and this value is not from the noisy figures.`);
  }
  return (source, args, context, info) => {
    const value = resolve(source, args, context, info);
    return context.caller.kind !== "PARTNER" || isMarkedAsNoisy(source)
      ? value
      : Promise.resolve(value).then(requireNoisy);
  };
}

function withRight<Context extends AccessContext>(
  rights: readonly Right[],
  resolve: Resolver<Context>,
): Resolver<Context> {
  return (source, args, context, info) => {
    requireAnyRight(context.caller, rights);
    return resolve(source, args, context, info);
  };
}

/** Without this, `_entities { __typename }` would tell anyone whether an entity exists. */
function guardReference(type: GraphQLObjectType, rights: readonly Right[]): void {
  const extensions = type.extensions as { apollo?: { subgraph?: { resolveReference?: ReferenceResolver } } };
  const resolve = extensions.apollo?.subgraph?.resolveReference ?? ((reference: unknown): unknown => reference);
  const resolveReference: ReferenceResolver = async (reference, context, info) => {
    requireAnyRight(context.caller, rights);
    return resolve(reference, context, info);
  };
  type.extensions = { ...type.extensions, apollo: { subgraph: { resolveReference } } };
}
