import { GRANT_SCOPES, type Placement } from "../domain/grants/scopes.ts";
import type { AccessContext } from "../platform/access/enforce.ts";
import type { Placements } from "../platform/access/scope.ts";
import type { SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { Stoppable } from "../platform/runtime/tasks.ts";
import { buildGuardedSchema, executableSubgraph, type GuardedSchema } from "../platform/subgraph/executable.ts";
import type { LocalSubgraph, SubgraphDependencies } from "../platform/subgraph/service.ts";
import { remoteAudit } from "../platform/transport/audit-client.ts";
import { runtimeForRequest } from "../platform/transport/observed.ts";
import type { RequestContext, Subgraphs } from "../platform/transport/subgraph.ts";
import { type Pruners, startPruning } from "./pruning.ts";

interface SubgraphContext extends RequestContext, AccessContext {
  runtime: { peers: Subgraphs };
}

/** What one area adds to its subgraph. The area's `index.ts` exports it. */
export interface Area<Context extends SubgraphContext> {
  resolvers: readonly object[];
  /** Tells the grant scopes which holders, products and stores the area's records belong to. */
  placements?: Placements<Context, Placement>;
  startJobs?(runtime: Context["runtime"]): Stoppable[];
  pruners?: Pruners<Context["runtime"]>;
}

interface SubgraphParts<Context extends SubgraphContext> {
  areas: readonly Area<Context>[];
  /** For the tables that belong to no area. */
  commonPruners?: Pruners<Context["runtime"]>;
  runtime: Context["runtime"];
  /** Builds the context of one request. */
  context(request: RequestContext, runtime: Context["runtime"]): Context;
}

/** A schema takes a large part of a start. A process that starts many servers, as the tests do, builds each once. */
const schemas = new Map<SubgraphName, GuardedSchema>();

/** Joins the areas into one subgraph, with every access rule in front of its resolver. */
export function assembleSubgraph<Context extends SubgraphContext>(
  name: SubgraphName,
  { areas, commonPruners, runtime, context }: SubgraphParts<Context>,
  { keys, log, peers }: SubgraphDependencies,
): Omit<LocalSubgraph, "stop"> {
  const schema =
    schemas.get(name) ??
    buildGuardedSchema(
      name,
      areas.flatMap((area) => area.resolvers),
      { rules: GRANT_SCOPES, placements: mergePlacements(areas.map((area) => area.placements ?? {})) },
    );
  schemas.set(name, schema);
  const subgraph = executableSubgraph(schema, {
    context: (request) => context(request, runtimeForRequest(runtime, request)),
    audit: remoteAudit(peers),
    keys,
    log,
  });
  const pruners = mergeDistinct([commonPruners, ...areas.map((area) => area.pruners)]);
  return {
    ...subgraph,
    startJobs: () => [...areas.flatMap((area) => area.startJobs?.(runtime) ?? []), startPruning(pruners, runtime, log)],
  };
}

function mergePlacements<Context>(all: Placements<Context, Placement>[]): Placements<Context, Placement> {
  return {
    ids: mergeDistinct(all.map(({ ids }) => ids)),
    types: mergeDistinct(all.map(({ types }) => types)),
    narrowedBy: mergeDistinct(all.map(({ narrowedBy }) => narrowedBy)),
  };
}

/** Throws when two areas use one name, as the later would silently replace the earlier's access check or pruner. */
function mergeDistinct<Value>(records: (Record<string, Value> | undefined)[]): Record<string, Value> {
  const merged: Record<string, Value> = {};
  for (const [name, value] of records.flatMap((record) => Object.entries(record ?? {}))) {
    if (name in merged) throw new Error(`Two areas use the name ${name}.`);
    merged[name] = value;
  }
  return merged;
}
