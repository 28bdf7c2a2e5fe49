import { composeServices } from "@apollo/composition";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { type DocumentNode, printSchema } from "graphql";
import { readAccessRules } from "../platform/access/rules.ts";
import { perSubgraph, type SubgraphName } from "../platform/subgraph/names.ts";
import { readTypeDefs } from "../platform/subgraph/sdl.ts";
import { subgraphPath } from "../platform/transport/wire.ts";

export interface ComposedSchemas {
  /** What the gateway plans with. It has the `@inaccessible` parts and the access rules. */
  supergraph: string;
  /** What clients see. */
  api: string;
}

/** Composes the subgraphs. Fails when they do not fit together, or when a field has no access rule. */
export function composeSchemas(
  typeDefs: Record<SubgraphName, DocumentNode> = perSubgraph(readTypeDefs),
): ComposedSchemas {
  const services = Object.values(perSubgraph((name) => ({ name, url: subgraphPath(name), typeDefs: typeDefs[name] })));
  const result = composeServices(services);
  if (result.errors) throw new Error(result.errors.map((error) => error.message).join("\n"));
  for (const service of services) readAccessRules(buildSubgraphSchema(service.typeDefs));

  return {
    supergraph: `${result.supergraphSdl}\n`,
    api: `${printSchema(result.schema.toAPISchema().toGraphQLJSSchema())}\n`,
  };
}
