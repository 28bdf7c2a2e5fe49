// Apollo Gateway, which turns an operation into a plan of subgraph requests, and runs that plan.
import { ApolloGateway, type GraphQLDataSource } from "@apollo/gateway";
import type { GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import { internalError } from "../platform/errors/mask.ts";
import { SUBGRAPH_NAMES } from "../platform/runtime/subgraph-names.ts";
import type { Subgraphs } from "../platform/transport/subgraph.ts";
import type { GatewayContext } from "./context.ts";
import { disclose } from "./disclosure.ts";
import type { ExecuteOutside } from "./outside/subgraph.ts";

/** What a plan is run with. The planner itself holds nothing of one installation. */
export interface PlanContext {
  from: GatewayContext;
  subgraphs: Subgraphs;
  /** The outside subgraphs, by their names in the supergraph. */
  outside: ReadonlyMap<string, ExecuteOutside>;
  log: Logger;
}

interface Planner {
  /** The public schema. */
  schema: GraphQLSchema;
  /** The `context` of its argument must be a `PlanContext`. */
  execute: ApolloGateway["executor"];
}

const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/**
 * Loading a supergraph and planning are slow. So a rollback finds its planner here, and a process that starts many
 * servers, as the tests do, shares one.
 */
const planners = new LRUCache<string, Planner>({ max: 3, fetchMethod: buildPlanner, ignoreFetchAbort: true });

export function loadPlanner(supergraphSdl: string): Promise<Planner> {
  return planners.forceFetch(supergraphSdl);
}

async function buildPlanner(supergraphSdl: string): Promise<Planner> {
  // Apollo reads this variable when the gateway is constructed. Without it, the gateway reports its usage to Apollo.
  process.env.APOLLO_TELEMETRY_DISABLED = "true";
  const gateway = new ApolloGateway({
    supergraphSdl,
    // With a fixed supergraph it logs only that it has loaded. Its failures are thrown.
    logger: SILENT,
    buildService: ({ name }) => dataSource(name),
  });
  const { schema, executor } = await gateway.load();
  return { schema, execute: executor };
}

function dataSource(name: string): GraphQLDataSource<PlanContext> {
  const builtIn = SUBGRAPH_NAMES.find((each) => each === name);
  return {
    async process({ request: { query = "", variables, operationName }, context }) {
      const { from, subgraphs, outside, log } = context as PlanContext;
      const request = { query, variables, operationName };
      try {
        if (builtIn) return await subgraphs[builtIn].execute(...disclose(builtIn, request, from));
        const executeOutside = outside.get(name);
        if (!executeOutside) throw new Error("The supergraph has a subgraph that the registry does not.");
        return await executeOutside(request, from);
      } catch (error) {
        log.error({ err: error, requestId: from.requestId }, `the ${name} subgraph could not be reached`);
        return { errors: [internalError(from.requestId)] };
      }
    },
  };
}
