import { readdirSync, readFileSync } from "node:fs";
import { concatAST, type DocumentNode, type FieldDefinitionNode, Kind, parse, print, Source, visit } from "graphql";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from "../database/pagination.ts";
import { packagePath } from "../runtime/package-root.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";

/** A subgraph's type definitions: the shared schema files, the files in its own folder, and generated Relay types. */
export function readTypeDefs(name: SubgraphName): DocumentNode {
  const ownFiles = readdirSync(packagePath("schema", name), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".graphql"))
    .sort();
  const files = ["access.graphql", "common.graphql", ...ownFiles.map((file) => `${name}/${file}`)];
  return withConnections(
    concatAST(
      files.map((file) => parse(new Source(readFileSync(packagePath("schema", file), "utf8"), `schema/${file}`))),
    ),
  );
}

/** A dummy field, parsed only to get the syntax trees of the paging arguments. */
const PAGE_FIELD = parse(`type Any { page(
  "The number of items, at most ${MAX_PAGE_SIZE}. Defaults to ${DEFAULT_PAGE_SIZE}." first: Int
  "The \`endCursor\` of the previous page. Defaults to the start of the list." after: String
): Any }`).definitions.flatMap((type) => (type.kind === Kind.OBJECT_TYPE_DEFINITION ? (type.fields ?? []) : []));

/** Gives each field of type `XConnection` its paging arguments, and defines `XConnection` and `XEdge`. */
function withConnections(document: DocumentNode): DocumentNode {
  const nodeTypes = new Set<string>();
  const paged = visit(document, {
    FieldDefinition(field): FieldDefinitionNode | undefined {
      const node = /^(\w+)Connection!?$/.exec(print(field.type))?.[1];
      if (!node) return undefined;
      nodeTypes.add(node);
      return { ...field, arguments: [...(field.arguments ?? []), ...(PAGE_FIELD[0]?.arguments ?? [])] };
    },
  });
  return concatAST([paged, ...[...nodeTypes].map(relayTypes)]);
}

function relayTypes(node: string): DocumentNode {
  return parse(`
    "One page of a list of \`${node}\`."
    type ${node}Connection @public @partner(gets: AS_PARENT) {
      "The items."
      nodes: [${node}!]!
      "The items, each with its cursor."
      edges: [${node}Edge!]!
      "Where the page begins and ends."
      pageInfo: PageInfo!
    }

    "One \`${node}\` in a list."
    type ${node}Edge @public @partner(gets: AS_PARENT) {
      "Pass it as \`after\` for the items that follow."
      cursor: String!
      "The item."
      node: ${node}!
    }`);
}
