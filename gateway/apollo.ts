import { readFile } from "node:fs/promises";
import { ApolloGateway, type GraphQLDataSource } from "@apollo/gateway";
import { ApolloServer, type ApolloServerPlugin } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import type { GraphQLFormattedError, GraphQLSchema } from "graphql";
import type { Logger } from "pino";
import { z } from "zod";
import { internalError } from "../platform/errors/mask.ts";
import { packagePath } from "../platform/runtime/package-root.ts";
import { SUBGRAPH_NAMES, type SubgraphName } from "../platform/runtime/subgraph-names.ts";
import type { Stoppable } from "../platform/runtime/tasks.ts";
import type { RequestContext, Subgraph, Subgraphs } from "../platform/transport/subgraph.ts";
import { disclose } from "./disclosure.ts";

/** Plans and runs queries and mutations over the subgraphs. */
export interface Engine extends Stoppable {
  server: ApolloServer<RequestContext>;
  /** The public schema. */
  schema: GraphQLSchema;
  supergraphSdl: string;
}

export async function startEngine(
  subgraphs: Subgraphs,
  plugins: ApolloServerPlugin<RequestContext>[],
  log: Logger,
): Promise<Engine> {
  // Apollo reads this variable when the gateway is constructed. Without it, the gateway reports its usage to Apollo.
  process.env.APOLLO_TELEMETRY_DISABLED = "true";
  const supergraphSdl = await readFile(packagePath("schema", "supergraph.graphql"), "utf8");
  const gateway = new ApolloGateway({
    supergraphSdl,
    logger: log,
    buildService({ name }) {
      const subgraphName = z.enum(SUBGRAPH_NAMES).parse(name);
      return dataSource(subgraphName, subgraphs[subgraphName], log);
    },
  });

  const server = new ApolloServer<RequestContext>({
    gateway,
    logger: log,
    introspection: true,
    // CSRF is harmless here. A browser never adds a bearer token by itself, so a forged request is anonymous.
    csrfPrevention: false,
    includeStacktraceInErrorResponses: false,
    persistedQueries: false,
    stopOnTerminationSignals: false,
    formatError: withoutSubgraphName,
    plugins: [
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ...plugins,
    ],
  });
  await server.start();
  if (!gateway.schema) throw new Error("The gateway started without a schema.");
  return { server, schema: gateway.schema, supergraphSdl, stop: () => server.stop() };
}

function dataSource(name: SubgraphName, subgraph: Subgraph, log: Logger): GraphQLDataSource<RequestContext> {
  return {
    async process({ request: { query = "", variables, operationName }, context }) {
      const from = context as RequestContext;
      try {
        return await subgraph.execute(...disclose(name, { query, variables, operationName }, from));
      } catch (error) {
        log.error({ err: error, requestId: from.requestId }, `the ${name} subgraph could not be reached`);
        return { errors: [internalError(from.requestId)] };
      }
    },
  };
}

/** Clients are not told which subgraph an error came from. */
function withoutSubgraphName({ extensions, ...error }: GraphQLFormattedError): GraphQLFormattedError {
  const { serviceName: _, ...rest } = extensions ?? {};
  return { ...error, extensions: rest };
}
