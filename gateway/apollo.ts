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
import type { Stoppable } from "../platform/runtime/tasks.ts";
import type { RequestContext, Subgraphs } from "../platform/transport/subgraph.ts";
import { loadPlanner, type PlanContext } from "./planner.ts";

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
  const { schema, supergraphSdl, execute } = await loadPlanner();
  const server = new ApolloServer<RequestContext>({
    gateway: {
      load: async () => ({
        executor: (request) =>
          execute({
            ...request,
            context: { from: request.context as RequestContext, subgraphs, log } satisfies PlanContext,
          }),
      }),
      onSchemaLoadOrUpdate(notify) {
        notify({ apiSchema: schema, coreSupergraphSdl: supergraphSdl });
        return () => undefined;
      },
      stop: async () => undefined,
    },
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
  return { server, schema, supergraphSdl, stop: () => server.stop() };
}

/** Clients are not told which subgraph an error came from. */
function withoutSubgraphName({ extensions, ...error }: GraphQLFormattedError): GraphQLFormattedError {
  const { serviceName: _, ...rest } = extensions ?? {};
  return { ...error, extensions: rest };
}
