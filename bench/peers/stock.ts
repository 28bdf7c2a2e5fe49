// Apollo Gateway with its default settings in front of Aislewise's subgraphs, for comparison.
import { ApolloGateway, RemoteGraphQLDataSource } from "@apollo/gateway";
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { authorization, supergraph } from "./supergraph.ts";

process.env.APOLLO_TELEMETRY_DISABLED = "true";

const gateway = new ApolloGateway({
  supergraphSdl: supergraph,
  buildService: ({ name, url }) =>
    new RemoteGraphQLDataSource({
      url,
      willSendRequest: ({ request }) => void request.http?.headers.set("authorization", authorization[name] ?? ""),
    }),
});

const { url } = await startStandaloneServer(new ApolloServer({ gateway }), { listen: { host: "127.0.0.1", port: 0 } });
console.log(url);
