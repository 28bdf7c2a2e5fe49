import { defaultFieldResolver, type GraphQLFieldResolver, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import type { DataCategory, Right } from "../../generated/schema/types.ts";
import { type Caller, requireAny } from "./caller.ts";
import { readAccessRules } from "./rules.ts";

export interface AccessContext {
  caller: Caller;
  /**
   * Decides whether the caller may have one category of data about `source`, and audits that. Only the privacy
   * subgraph has a gate; in any other, a `@needToKnow` field is always null.
   */
  gate?(source: unknown, category: DataCategory, args: { id?: string }): Promise<boolean>;
}

type Resolver = GraphQLFieldResolver<unknown, AccessContext>;
type ReferenceResolver = (reference: unknown, context: AccessContext, info: unknown) => unknown;

/** Puts each rule of a subgraph's schema in front of the resolver that it guards. */
export function enforceAccess(schema: GraphQLSchema): void {
  const { fields, entities } = readAccessRules(schema);

  for (const { type, field, rule } of fields) {
    const guarded = field as { resolve?: Resolver; subscribe?: Resolver };
    const resolve = guarded.resolve ?? defaultFieldResolver;
    if (rule.directive === "right") {
      guarded.resolve = withRight(rule.any, resolve);
      if (type === schema.getSubscriptionType()) {
        guarded.subscribe = withRight(rule.any, guarded.subscribe ?? defaultFieldResolver);
      }
    } else if (rule.directive === "needToKnow") {
      guarded.resolve = async (source, args, context, info) =>
        (await context.gate?.(source, rule.category, args)) ? resolve(source, args, context, info) : null;
    }
  }

  for (const { type, rule } of entities) {
    if (rule.directive === "right") guardReference(type, rule.any);
  }
}

function withRight(rights: readonly Right[], resolve: Resolver): Resolver {
  return (source, args, context, info) => {
    requireAny(context.caller, rights);
    return resolve(source, args, context, info);
  };
}

/** Without this, `_entities { __typename }` would tell anyone whether an entity exists. */
function guardReference(type: GraphQLObjectType, rights: readonly Right[]): void {
  const extensions = type.extensions as { apollo?: { subgraph?: { resolveReference?: ReferenceResolver } } };
  const resolve = extensions.apollo?.subgraph?.resolveReference ?? ((reference: unknown): unknown => reference);
  const resolveReference: ReferenceResolver = async (reference, context, info) => {
    requireAny(context.caller, rights);
    return resolve(reference, context, info);
  };
  type.extensions = { ...type.extensions, apollo: { subgraph: { resolveReference } } };
}
