// Lumora's own subgraph. It is an ordinary Apollo Federation server, which knows nothing of Aislewise.
import { buildSubgraphSchema } from "@apollo/subgraph";
import type { FastifyInstance } from "fastify";
import { type GraphQLSchema, graphql, parse } from "graphql";
import { subgraphRequest } from "../platform/transport/subgraph.ts";
import { type DemoProduct, PRODUCTS } from "./catalogue.ts";

/** The URL is fixed, because the registry stores it and the demo's port can change. Calls to it go to `path`. */
export const BRAND_SUBGRAPH = { name: "lumora", url: "https://lumora.example/graphql", path: "/demo/lumora/graphql" };

const TYPE_DEFS = `
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])

  type Query {
    "The products that Lumora is showing off. Lumora's server answers this live."
    lumoraHighlights: [LumoraHighlight!]
  }

  type Product @key(fields: "gtin") {
    gtin: ID!
    "Lumora's warranty. Null for other brands' products."
    lumoraWarranty: LumoraWarranty
    "Other Lumora products that go well with this one."
    lumoraGoesWith: [Product!]
  }

  "What Lumora promises for a product."
  type LumoraWarranty {
    "How long it lasts."
    years: Int!
    "What it covers."
    covers: [String!]!
  }

  "A product that Lumora is showing off."
  type LumoraHighlight {
    "Why it is worth a look."
    headline: String!
    "The product."
    product: Product
  }`;

const gtinOf = ({ barcode }: DemoProduct): string => barcode.padStart(14, "0");
const isTelevision = ({ category }: DemoProduct): boolean => category === PRODUCTS.tv.category;

function productWithKey({ gtin }: { gtin: string }): object | null {
  const product = Object.values(PRODUCTS).find((each) => each.brand === "Lumora" && gtinOf(each) === gtin);
  if (!product) return null;
  const isOled = product.specs.Panel === "OLED";
  return {
    gtin,
    lumoraWarranty: { years: isOled ? 5 : 2, covers: ["Parts", "Labour", ...(isOled ? ["Screen burn-in"] : [])] },
    lumoraGoesWith: isTelevision(product) ? [{ gtin: gtinOf(PRODUCTS.headphones) }] : [],
  };
}

const HIGHLIGHTS = [
  { headline: "OLED season has begun", product: { gtin: gtinOf(PRODUCTS.tv) } },
  { headline: "Late films, without waking anyone", product: { gtin: gtinOf(PRODUCTS.headphones) } },
];

let schema: GraphQLSchema | undefined;

export function serveBrandSubgraph(app: FastifyInstance): void {
  app.post(BRAND_SUBGRAPH.path, (request, reply) => {
    const operation = subgraphRequest.safeParse(request.body).data;
    if (!operation) return reply.code(400).send({ errors: [{ message: "The body is not a GraphQL request." }] });
    schema ??= buildSubgraphSchema({
      typeDefs: parse(TYPE_DEFS),
      resolvers: { Query: { lumoraHighlights: () => HIGHLIGHTS }, Product: { __resolveReference: productWithKey } },
    });
    return graphql({ schema, source: operation.query, variableValues: operation.variables });
  });
}
