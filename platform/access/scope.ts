// The only place where a grant's limits are checked against a field's arguments and results. The `scope` argument of
// the field's access directive says which limits apply.
import { type GraphQLField, getNamedType, isInputObjectType } from "graphql";
import type { GrantScope } from "../../generated/schema/types.ts";
import type { Connection } from "../database/pagination.ts";
import { Denial } from "../errors/denial.ts";
import { payload, requireFound } from "../errors/refusal.ts";
import type { Caller } from "./caller.ts";
import type { Resolver } from "./rules.ts";

/** What each scope requires of a partner. `Placement` says which holders, products and stores a record belongs to. */
export interface ScopeRules<Placement> {
  /** Scopes that depend on the caller alone. */
  ofCaller: Partial<Record<GrantScope, { allows(caller: Caller): boolean; refusal: string }>>;
  /** Scopes that depend on the record that a field takes or returns. */
  ofRecord: Partial<Record<GrantScope, (caller: Caller, placement: Placement) => boolean>>;
}

export interface Scopes<Context, Placement> {
  rules: ScopeRules<Placement>;
  placements: Placements<Context, Placement>;
}

type Awaitable<Value> = Value | Promise<Value>;

/**
 * Tells the scopes which holders, products and stores a subgraph's records belong to. The subgraph refuses to start if
 * a field has a record scope that none of these three entries covers.
 */
export interface Placements<Context, Placement> {
  /** By the name of an argument or input field that holds an id. That record is checked before the resolver runs. */
  ids?: Record<string, { what: string; place(id: string, context: Context): Awaitable<Placement | null> }>;
  /** By the name of a GraphQL type. A value that is outside the scope is left out of the result. */
  types?: Record<string, (value: never, context: Context) => Awaitable<Placement>>;
  /** The fields that must apply the scope themselves, such as sums, each with the function that does so. */
  narrowedBy?: Record<string, (...args: never[]) => unknown>;
}

/** Wraps a resolver in the checks of its field's scopes. Only partners are checked. */
export function withScope<Context extends { caller: Caller }, Placement>(
  name: string,
  field: GraphQLField<unknown, unknown>,
  scopes: readonly GrantScope[],
  { rules, placements }: Scopes<Context, Placement>,
  resolve: Resolver<Context>,
): Resolver<Context> {
  const ofCaller = scopes.flatMap((scope) => rules.ofCaller[scope] ?? []);
  const checksRecords = scopes.some((scope) => scope in rules.ofRecord) && !placements.narrowedBy?.[name];
  const resolveInScope = checksRecords ? withPlacements(name, field, scopes, { rules, placements }, resolve) : resolve;
  if (ofCaller.length === 0 && !checksRecords) return resolve;
  return (source, args, context, info) => {
    if (context.caller.kind !== "PARTNER") return resolve(source, args, context, info);
    for (const { allows, refusal } of ofCaller) if (!allows(context.caller)) throw new Denial("FORBIDDEN", refusal);
    return resolveInScope(source, args, context, info);
  };
}

/** Checks the records that the arguments name, runs the resolver, and removes results that are outside the scope. */
function withPlacements<Context extends { caller: Caller }, Placement>(
  name: string,
  field: GraphQLField<unknown, unknown>,
  scopes: readonly GrantScope[],
  { rules, placements: { ids = {}, types = {} } }: Scopes<Context, Placement>,
  resolve: Resolver<Context>,
): Resolver<Context> {
  const isMutation = name.startsWith("Mutation.");
  const input = getNamedType(field.args.find((arg) => arg.name === "input")?.type);
  const argumentNames = isInputObjectType(input) ? Object.keys(input.getFields()) : field.args.map((arg) => arg.name);
  const idArguments = Object.entries(ids).filter(([argument]) => argumentNames.includes(argument));
  const typeName = getNamedType(field.type).name;
  const placeResult = types[typeName.replace(/Connection$/, "")];
  if (idArguments.length === 0 && !placeResult)
    throw new Error(`${name} has the scope ${scopes.join(", ")}, and nothing places what it takes or returns.`);

  const failedScopes = (caller: Caller, placement: Placement): GrantScope[] =>
    scopes.filter((scope) => rules.ofRecord[scope]?.(caller, placement) === false);

  /** A record of another grant holder is reported as not found, so that the caller cannot learn that it exists. */
  async function checkArguments(values: Record<string, unknown>, context: Context): Promise<object> {
    for (const [argument, { what, place }] of idArguments) {
      const id = values[argument];
      if (typeof id !== "string") continue;
      const failed = failedScopes(context.caller, requireFound(await place(id, context), what, argument));
      if (failed.some((scope) => scope !== "HOLDER"))
        throw new Denial("FORBIDDEN", `This ${what} is outside your grant.`);
      // Only `HOLDER` can have failed by now, which gives `NOT_FOUND`.
      requireFound(failed.length === 0 || null, what, argument);
    }
    return {};
  }

  async function keepInScope<Value>(values: readonly Value[], context: Context): Promise<Value[]> {
    const allowed = await Promise.all(
      values.map(
        async (value) =>
          !placeResult || failedScopes(context.caller, await placeResult(value as never, context)).length === 0,
      ),
    );
    return values.filter((_, at) => allowed[at]);
  }

  return async (source, args, context, info) => {
    if (isMutation) {
      const refusal = await payload(() => checkArguments(args.input as Record<string, unknown>, context));
      if (refusal.userErrors.length > 0) return refusal;
    } else if (idArguments.length > 0) await checkArguments(args, context);

    const result: unknown = await resolve(source, args, context, info);
    if (!placeResult || result === null || result === undefined) return result;
    if (Array.isArray(result)) return keepInScope(result, context);
    if (!typeName.endsWith("Connection")) return (await keepInScope([result], context))[0] ?? null;

    // A cursor identifies a row, so the page must end on a row that the caller may see. Pages without any are skipped.
    for (let page = result as Connection<unknown>; ; ) {
      const { hasNextPage, endCursor: after } = page.pageInfo;
      const nodes = await keepInScope(page.nodes, context);
      const edges = page.edges.filter(({ node }) => nodes.includes(node));
      if (nodes.length > 0 || !hasNextPage || !after)
        return { ...page, nodes, edges, pageInfo: { hasNextPage, endCursor: edges.at(-1)?.cursor ?? null } };
      page = (await resolve(source, { ...args, after }, context, info)) as Connection<unknown>;
    }
  };
}
