// A brand's subgraph, on a stock Apollo Server. It needs only @apollo/server, @apollo/subgraph and graphql.
// docs/subgraphs.md shows how to publish it under the name "acme".
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";

// Every type and field that a brand adds begins with the subgraph's name.
const typeDefs = parse(`
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])

  type Product @key(fields: "gtin") {
    gtin: ID!
    "How to recycle the packaging."
    acmeRecycling: AcmeRecycling
  }

  type AcmeRecycling {
    material: String!
    bin: String!
  }

  type Query {
    acmeTipOfTheDay: String
  }
`);

// A product's key is its GTIN, with 14 digits.
const RECYCLING = new Map([["00036000291452", { material: "Cardboard", bin: "Paper" }]]);

const resolvers = {
  Product: { acmeRecycling: (/** @type {{ gtin: string }} */ { gtin }) => RECYCLING.get(gtin) },
  Query: { acmeTipOfTheDay: () => "Flatten the box first." },
};

const server = new ApolloServer({ schema: buildSubgraphSchema({ typeDefs, resolvers }) });
const { url } = await startStandaloneServer(server, { listen: { host: "127.0.0.1", port: 4301 } });
console.log(`Listening at ${url}`);
