// The one place where a grant's limits meet what a field takes and returns. A field's `scope` says which of them apply.
import { type GraphQLField, getNamedType, isInputObjectType } from "graphql";
import type { GrantScope } from "../../generated/schema/types.ts";
import type { Connection } from "../database/pagination.ts";
import { Denial } from "../errors/denial.ts";
import { found, payload } from "../errors/refusal.ts";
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

/** How a subgraph's things are placed. A field with a scope that nothing here serves stops the subgraph from starting. */
export interface Placements<Context, Placement> {
  /** By the name of an argument or input field. What it names is checked before the resolver runs. */
  ids?: Record<string, { what: string; place(id: string, context: Context): Awaitable<Placement | null> }>;
  /** By the name of a type. A value outside the scope is left out of the answer. */
  types?: Record<string, (value: never, context: Context) => Awaitable<Placement>>;
  /** The fields that cannot be checked from outside, such as sums, each with the function that narrows it instead. */
  narrowedBy?: Record<string, (...args: never[]) => unknown>;
}

/** Puts a field's scope in front of its resolver, and behind it. It binds partners only. */
export function withScope<Context extends { caller: Caller }, Placement>(
  name: string,
  field: GraphQLField<unknown, unknown>,
  scopes: readonly GrantScope[],
  { rules, placements }: Scopes<Context, Placement>,
  resolve: Resolver<Context>,
): Resolver<Context> {
  const ofCaller = scopes.flatMap((scope) => rules.ofCaller[scope] ?? []);
  const placed = scopes.some((scope) => scope in rules.ofRecord) && !placements.narrowedBy?.[name];
  const inner = placed ? withPlacements(name, field, scopes, { rules, placements }, resolve) : resolve;
  if (ofCaller.length === 0 && !placed) return resolve;
  return (source, args, context, info) => {
    if (context.caller.kind !== "PARTNER") return resolve(source, args, context, info);
    for (const { allows, refusal } of ofCaller) if (!allows(context.caller)) throw new Denial("FORBIDDEN", refusal);
    return inner(source, args, context, info);
  };
}

function withPlacements<Context extends { caller: Caller }, Placement>(
  name: string,
  field: GraphQLField<unknown, unknown>,
  scopes: readonly GrantScope[],
  { rules, placements: { ids = {}, types = {} } }: Scopes<Context, Placement>,
  resolve: Resolver<Context>,
): Resolver<Context> {
  const isMutation = name.startsWith("Mutation.");
  const input = getNamedType(field.args.find((arg) => arg.name === "input")?.type);
  const taken = isInputObjectType(input) ? Object.keys(input.getFields()) : field.args.map((arg) => arg.name);
  const named = Object.entries(ids).filter(([argument]) => taken.includes(argument));
  const typeName = getNamedType(field.type).name;
  const placeResult = types[typeName.replace(/Connection$/, "")];
  if (named.length === 0 && !placeResult)
    throw new Error(`${name} has the scope ${scopes.join(", ")}, and nothing places what it takes or returns.`);

  const outside = (caller: Caller, placement: Placement): GrantScope[] =>
    scopes.filter((scope) => rules.ofRecord[scope]?.(caller, placement) === false);

  /** Another holder's thing is refused like one that does not exist. */
  async function checkArguments(given: Record<string, unknown>, context: Context): Promise<object> {
    for (const [argument, { what, place }] of named) {
      const id = given[argument];
      if (typeof id !== "string") continue;
      const failed = outside(context.caller, found(await place(id, context), what, argument));
      if (failed.some((scope) => scope !== "HOLDER"))
        throw new Denial("FORBIDDEN", `This ${what} is outside your grant.`);
      found(failed.length === 0 || null, what, argument);
    }
    return {};
  }

  async function within<Value>(values: readonly Value[], context: Context): Promise<Value[]> {
    const allowed = await Promise.all(
      values.map(
        async (value) =>
          !placeResult || outside(context.caller, await placeResult(value as never, context)).length === 0,
      ),
    );
    return values.filter((_, at) => allowed[at]);
  }

  return async (source, args, context, info) => {
    if (isMutation) {
      const refusal = await payload(() => checkArguments(args.input as Record<string, unknown>, context));
      if (refusal.userErrors.length > 0) return refusal;
    } else if (named.length > 0) await checkArguments(args, context);

    const result: unknown = await resolve(source, args, context, info);
    if (!placeResult || result === null || result === undefined) return result;
    if (Array.isArray(result)) return within(result, context);
    if (!typeName.endsWith("Connection")) return (await within([result], context))[0] ?? null;

    // A cursor names a row, so the page must end on one that the caller may see.
    for (let page = result as Connection<unknown>; ; ) {
      const { hasNextPage, endCursor: after } = page.pageInfo;
      const nodes = await within(page.nodes, context);
      const edges = page.edges.filter(({ node }) => nodes.includes(node));
      if (nodes.length > 0 || !hasNextPage || !after)
        return { ...page, nodes, edges, pageInfo: { hasNextPage, endCursor: edges.at(-1)?.cursor ?? null } };
      page = (await resolve(source, { ...args, after }, context, info)) as Connection<unknown>;
    }
  };
}
