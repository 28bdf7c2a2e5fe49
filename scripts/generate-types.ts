import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codegen } from "@graphql-codegen/core";
import * as typedDocumentNode from "@graphql-codegen/typed-document-node";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import * as resolvers from "@graphql-codegen/typescript-resolvers";
import {
  buildASTSchema,
  concatAST,
  type DocumentNode,
  getOperationAST,
  parse,
  print,
  Source,
  separateOperations,
  stripIgnoredCharacters,
} from "graphql";
import { SUBGRAPH_NAMES, type SubgraphName } from "../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../platform/subgraph/sdl.ts";
import { composeSchemas } from "./compose.ts";

type Plugins = Parameters<typeof codegen>[0]["pluginMap"];

const SHARED = { useTypeImports: true, skipTypename: true, defaultScalarType: "unknown", immutableTypes: false };
const IN_RESOLVERS = { ...SHARED, enumsAsConst: true, scalars: { MinorUnits: "number", DateTime: "Date" } };
const ON_THE_WIRE = { ...SHARED, enumsAsTypes: true, scalars: { MinorUnits: "number", DateTime: "string" } };
const ENUM_VALUES_AS_WRITTEN = { namingConvention: { enumValues: "keep" } };

/** Writes the types of the schema, of each subgraph's resolvers, and of the operations in each top folder. */
export async function generateTypes(): Promise<void> {
  const composed = composeSchemas();
  const supergraph = parse(composed.supergraph);
  const api = parse(composed.api);

  await write("schema/types.ts", await generate(supergraph, { typescript }, IN_RESOLVERS));
  for (const name of SUBGRAPH_NAMES) await write(`schema/${name}.ts`, await resolverTypes(name));
  // Aislewise's own parts may use `@inaccessible` operations. The SDK and the pages have only the public API.
  for (const [folder, schema] of Object.entries({
    tools: supergraph,
    gateway: supergraph,
    subgraphs: supergraph,
    client: api,
    bench: api,
  })) {
    const document = await operationsIn(folder);
    await write(`operations/${folder}.ts`, (await operationTypes(schema, document, {})) + operationTexts(document));
  }
  await write("operations/web.ts", await operationTypes(api, await operationsIn("web"), { typedDocumentNode }));
  const own = await Promise.all(
    ["web", "tools", "client", "subgraphs", "gateway"].map(async (folder) =>
      stripIgnoredCharacters(print(await operationsIn(folder))),
    ),
  );
  await write("operations/own.ts", `export const OWN_OPERATIONS: readonly string[] = ${JSON.stringify(own)};\n`);
}

/** An area's models.ts exports `XModel` where the resolvers of `X` are given something other than an `X`. */
async function resolverTypes(name: SubgraphName): Promise<string> {
  const folder = `../../subgraphs/${name}`;
  const mappers: Record<string, string> = {};
  for (const area of await readdir(`subgraphs/${name}`)) {
    const file = `subgraphs/${name}/${area}/models.ts`;
    if (!existsSync(file)) continue;
    for (const [, type] of (await readFile(file, "utf8")).matchAll(/export type (\w+)Model\b/g))
      mappers[type ?? ""] = `${folder}/${area}/models.ts#${type}Model`;
  }
  const roots = parse("type Query type Mutation directive @key(fields: String!, resolvable: Boolean) on OBJECT");
  const typeDefs = readTypeDefs(name);
  const subscriptions = print(typeDefs).includes("extend type Subscription") ? [parse("type Subscription")] : [];
  return generate(
    concatAST([roots, ...subscriptions, typeDefs]),
    { typescript, resolvers },
    {
      ...IN_RESOLVERS,
      federation: true,
      contextType: `${folder}/context.ts#Context`,
      mappers,
    },
  );
}

async function operationsIn(folder: string): Promise<DocumentNode> {
  const folders = folder === "tools" ? ["cli", "demo", "importer", "server"] : [folder];
  const listed = await Promise.all(
    folders.map(async (top) => (await readdir(top, { recursive: true })).map((file) => join(top, file))),
  );
  const files = listed
    .flat()
    .filter((file) => file.endsWith(".graphql"))
    .sort();
  const read = async (file: string): Promise<DocumentNode> => parse(new Source(await readFile(file, "utf8"), file));
  return concatAST(await Promise.all(files.map((file) => read(file))));
}

function operationTypes(schema: DocumentNode, document: DocumentNode, more: Plugins): Promise<string> {
  return generate(schema, { typescript, operations, ...more }, { ...ON_THE_WIRE, onlyOperationTypes: true }, document);
}

function operationTexts(document: DocumentNode): string {
  const constants = Object.entries(separateOperations(document)).map(([name, operation]) => {
    const kind = getOperationAST(operation)?.operation.replace(/^./, (first) => first.toUpperCase());
    const text = JSON.stringify(stripIgnoredCharacters(print(operation)));
    return `export const ${name}: Operation<${name}${kind}, ${name}${kind}Variables> = { text: ${text} };`;
  });
  return ["", 'import type { Operation } from "../../platform/transport/operation.ts";', ...constants, ""].join("\n");
}

function generate(schema: DocumentNode, pluginMap: Plugins, config: object, document?: DocumentNode): Promise<string> {
  return codegen({
    filename: "generated.ts",
    schema,
    schemaAst: buildASTSchema(schema, { assumeValidSDL: true }),
    documents: document?.definitions.length ? [{ document }] : [],
    config: { ...config, ...ENUM_VALUES_AS_WRITTEN },
    pluginMap,
    plugins: Object.keys(pluginMap).map((name) => ({ [name]: {} })),
  });
}

async function write(file: string, contents: string): Promise<void> {
  const path = join("generated", file);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, contents);
}
