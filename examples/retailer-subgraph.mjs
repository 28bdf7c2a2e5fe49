// One of the retailer's own subgraphs, on a stock Apollo Server. It checks who is calling with jose, and holds no secret.
// docs/subgraphs.md shows how to publish it under the name "stock".
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { GraphQLError, parse } from "graphql";
import { createRemoteJWKSet, jwtVerify } from "jose";

const typeDefs = parse(`
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])

  # Aislewise enforces these. A schema declares only the directives and the rights that it uses.
  directive @public on OBJECT | FIELD_DEFINITION
  directive @right(any: [Right!]!) on OBJECT | FIELD_DEFINITION
  enum Right { ADVICE_GIVE }

  type Product @key(fields: "gtin") {
    gtin: ID!
    aisle: Int @public
    "How many are in the back room of the caller's store."
    inBackRoom: Int @right(any: [ADVICE_GIVE])
  }
`);

const resolvers = {
  Product: {
    aisle: () => 7,
    /** @type {(product: unknown, args: unknown, context: { caller: import("jose").JWTPayload }) => number | null} */
    inBackRoom: (_product, _args, { caller }) => (caller.storeId ? 12 : null),
  },
};

const gateway = process.env.AISLEWISE_URL ?? "http://127.0.0.1:4000/graphql";
const keys = createRemoteJWKSet(new URL("/.well-known/jwks.json", gateway));

const server = new ApolloServer({ schema: buildSubgraphSchema({ typeDefs, resolvers }) });
const { url } = await startStandaloneServer(server, {
  listen: { host: "127.0.0.1", port: 4302 },
  async context({ req }) {
    const assertion = req.headers.authorization?.replace("Bearer ", "") ?? "";
    const { payload } = await jwtVerify(assertion, keys, { audience: "stock", clockTolerance: 60 }).catch(() => {
      throw new GraphQLError("Only the gateway may call this server.", { extensions: { http: { status: 401 } } });
    });
    return { caller: payload };
  },
});
console.log(`Listening at ${url}`);
