// Apollo Gateway, which turns an operation into a plan of subgraph requests, and runs that plan.
import { readFile } from "node:fs/promises";
import { ApolloGateway, type GraphQLDataSource } from "@apollo/gateway";
import type { GraphQLSchema } from "graphql";
import type { Logger } from "pino";
import { z } from "zod";
import { internalError } from "../platform/errors/mask.ts";
import { packagePath } from "../platform/runtime/package-root.ts";
import { SUBGRAPH_NAMES, type SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { RequestContext, Subgraphs } from "../platform/transport/subgraph.ts";
import { disclose } from "./disclosure.ts";

/** What a plan is run with. The planner itself holds nothing of one installation. */
export interface PlanContext {
  from: RequestContext;
  subgraphs: Subgraphs;
  log: Logger;
}

interface Planner {
  /** The public schema. */
  schema: GraphQLSchema;
  supergraphSdl: string;
  /** The `context` of its argument must be a `PlanContext`. */
  execute: ApolloGateway["executor"];
}

const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

let planner: Promise<Planner> | undefined;

/** Loading the supergraph and planning are slow. A process that starts many servers, as the tests do, shares both. */
export function loadPlanner(): Promise<Planner> {
  planner ??= buildPlanner();
  return planner;
}

async function buildPlanner(): Promise<Planner> {
  // Apollo reads this variable when the gateway is constructed. Without it, the gateway reports its usage to Apollo.
  process.env.APOLLO_TELEMETRY_DISABLED = "true";
  const supergraphSdl = await readFile(packagePath("schema", "supergraph.graphql"), "utf8");
  const gateway = new ApolloGateway({
    supergraphSdl,
    // With a fixed supergraph it logs only that it has loaded. Its failures are thrown.
    logger: SILENT,
    buildService: ({ name }) => dataSource(z.enum(SUBGRAPH_NAMES).parse(name)),
  });
  const { schema, executor } = await gateway.load();
  return { schema, supergraphSdl, execute: executor };
}

function dataSource(name: SubgraphName): GraphQLDataSource<PlanContext> {
  return {
    async process({ request: { query = "", variables, operationName }, context }) {
      const { from, subgraphs, log } = context as PlanContext;
      try {
        return await subgraphs[name].execute(...disclose(name, { query, variables, operationName }, from));
      } catch (error) {
        log.error({ err: error, requestId: from.requestId }, `the ${name} subgraph could not be reached`);
        return { errors: [internalError(from.requestId)] };
      }
    },
  };
}
