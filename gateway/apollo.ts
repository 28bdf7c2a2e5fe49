import { ApolloServer, type ApolloServerPlugin } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import type { GraphQLFormattedError, GraphQLSchema } from "graphql";
import type { GatewayContext } from "./context.ts";
import { loadPlanner, type PlanContext } from "./planner.ts";

/** Plans and runs queries and mutations over the subgraphs of one supergraph. */
export interface Engine {
  server: ApolloServer<GatewayContext>;
  /** The public schema. */
  schema: GraphQLSchema;
}

export async function startEngine(
  supergraphSdl: string,
  sources: Omit<PlanContext, "from">,
  plugins: ApolloServerPlugin<GatewayContext>[],
): Promise<Engine> {
  const { schema, execute } = await loadPlanner(supergraphSdl);
  const server = new ApolloServer<GatewayContext>({
    gateway: {
      load: async () => ({
        executor: (request) =>
          execute({
            ...request,
            context: { ...sources, from: request.context as GatewayContext } satisfies PlanContext,
          }),
      }),
      onSchemaLoadOrUpdate(notify) {
        notify({ apiSchema: schema, coreSupergraphSdl: supergraphSdl });
        return () => undefined;
      },
      stop: async () => undefined,
    },
    logger: sources.log,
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
  return { server, schema };
}

/** Clients are not told which subgraph an error came from. */
function withoutSubgraphName({ extensions, ...error }: GraphQLFormattedError): GraphQLFormattedError {
  const { serviceName: _, ...rest } = extensions ?? {};
  return { ...error, extensions: rest };
}
