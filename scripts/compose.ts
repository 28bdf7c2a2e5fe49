import { composeServices } from "@apollo/composition";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { type DocumentNode, printSchema, visit } from "graphql";
import { perSubgraph, type SubgraphName } from "../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../platform/subgraph/sdl.ts";
import { subgraphPath } from "../platform/transport/wire.ts";
import { readPartnerFields, requireAudits } from "./partner-fields.ts";

export interface ComposedSchemas {
  /** What the gateway plans with. It has the `@inaccessible` parts and the access rules. */
  supergraph: string;
  /** What clients see. */
  api: string;
}

/** Composes the subgraphs. Fails when they do not fit together, or when a field lacks an access rule, a class, a scope or an audit. */
export function composeSchemas(
  typeDefs: Record<SubgraphName, DocumentNode> = perSubgraph(readTypeDefs),
): ComposedSchemas {
  const services = Object.values(perSubgraph((name) => ({ name, url: subgraphPath(name), typeDefs: typeDefs[name] })));
  for (const service of services) refuseBorrowedFields(service.typeDefs);
  const result = composeServices(services);
  if (result.errors) throw new Error(result.errors.map((error) => error.message).join("\n"));
  const subgraphs = services.map((service) => buildSubgraphSchema(service.typeDefs));
  readPartnerFields(subgraphs);
  requireAudits(subgraphs);

  return {
    supergraph: `${result.supergraphSdl}\n`,
    api: `${printSchema(result.schema.toAPISchema().toGraphQLJSSchema())}\n`,
  };
}

/** With these, one subgraph is handed another's fields, and then answers under its own rule instead of theirs. */
function refuseBorrowedFields(typeDefs: DocumentNode): void {
  visit(typeDefs, {
    Directive({ name }) {
      if (/^(federation__)?(requires|provides|external|override|fromContext)$/.test(name.value)) {
        throw new Error(`@${name.value} would carry a field past its access rule.`);
      }
    },
  });
}
