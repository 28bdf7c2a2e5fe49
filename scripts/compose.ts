import { composeServices } from "@apollo/composition";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { type DocumentNode, printSchema, visit } from "graphql";
import { perSubgraph, type SubgraphName } from "../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../platform/subgraph/sdl.ts";
import { subgraphPath } from "../platform/transport/wire.ts";
import { readPartnerFields, requireAudits } from "./partner-fields.ts";

export interface ComposedSchemas {
  /** The schema from which the gateway plans queries. It includes the `@inaccessible` parts and the access rules. */
  supergraph: string;
  /** The schema that clients see. */
  api: string;
}

/**
 * Composes the subgraphs. Throws if they conflict, or if a field lacks a required access rule, `@partner` class, scope
 * or `@audited`.
 */
export function composeSchemas(
  typeDefs: Record<SubgraphName, DocumentNode> = perSubgraph(readTypeDefs),
): ComposedSchemas {
  const services = Object.values(perSubgraph((name) => ({ name, url: subgraphPath(name), typeDefs: typeDefs[name] })));
  for (const service of services) refuseBorrowedFields(service.typeDefs);
  const subgraphs = services.map((service) => buildSubgraphSchema(service.typeDefs));
  readPartnerFields(subgraphs);
  requireAudits(subgraphs);
  const result = composeServices(services);
  if (result.errors) throw new Error(result.errors.map((error) => error.message).join("\n"));

  return {
    supergraph: `${result.supergraphSdl}\n`,
    api: `${printSchema(result.schema.toAPISchema().toGraphQLJSSchema())}\n`,
  };
}

/**
 * These federation directives pass one subgraph's fields to another, which would then serve them under its own access
 * rule instead of theirs.
 */
function refuseBorrowedFields(typeDefs: DocumentNode): void {
  visit(typeDefs, {
    Directive({ name }) {
      if (/^(federation__)?(requires|provides|external|override|fromContext)$/.test(name.value)) {
        throw new Error(`@${name.value} would carry a field past its access rule.`);
      }
    },
  });
}
