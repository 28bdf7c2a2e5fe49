import { parse, valueFromASTUntyped, visit } from "graphql";
import { SUBGRAPH_NAMES, type SubgraphName } from "../../platform/runtime/subgraph-names.ts";

/** Which subgraph serves each subscription, according to the supergraph's `@join__` directives. */
export function subscriptionOwners(supergraphSdl: string): Map<string, SubgraphName> {
  const owners = new Map<string, SubgraphName>();
  visit(parse(supergraphSdl, { noLocation: true }), {
    ObjectTypeDefinition(type) {
      if (type.name.value !== "Subscription") return false;
      for (const field of type.fields ?? []) {
        const args = [...(field.directives ?? []), ...(type.directives ?? [])].flatMap(
          (directive) => directive.arguments ?? [],
        );
        const graph = args.find((arg) => arg.name.value === "graph");
        const owner = SUBGRAPH_NAMES.find((name) => graph && name.toUpperCase() === valueFromASTUntyped(graph.value));
        if (owner) owners.set(field.name.value, owner);
      }
      return false;
    },
  });
  return owners;
}
