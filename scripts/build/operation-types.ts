// Writes generated/operations/: a typed constant for each operation in the source's .graphql files.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as typedDocumentNode from "@graphql-codegen/typed-document-node";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import {
  concatAST,
  type DocumentNode,
  getOperationAST,
  parse,
  print,
  Source,
  separateOperations,
  stripIgnoredCharacters,
} from "graphql";
import { exitWithShortErrors } from "../short-errors.ts";
import { generate, type Plugins, write } from "./codegen.ts";

const CONFIG = { enumsAsTypes: true, onlyOperationTypes: true, scalars: { MinorUnits: "number", DateTime: "string" } };

const read = (file: string): DocumentNode => parse(new Source(readFileSync(file, "utf8"), file));

function operationsIn(...folders: string[]): DocumentNode {
  const files = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
  );
  return concatAST(
    files
      .filter((file) => file.endsWith(".graphql"))
      .sort()
      .map(read),
  );
}

function typesOf(schema: DocumentNode, document: DocumentNode, plugins: Plugins = {}): Promise<string> {
  return generate(schema, { typescript, operations, ...plugins }, CONFIG, document);
}

function constantsOf(document: DocumentNode): string {
  const constants = Object.entries(separateOperations(document)).map(([name, operation]) => {
    const kind = getOperationAST(operation)?.operation.replace(/^./, (first) => first.toUpperCase());
    const text = JSON.stringify(stripIgnoredCharacters(print(operation)));
    return `export const ${name}: Operation<${name}${kind}, ${name}${kind}Variables> = { text: ${text} };`;
  });
  return ["", 'import type { Operation } from "../../platform/transport/operation.ts";', ...constants, ""].join("\n");
}

exitWithShortErrors();
const supergraph = read("generated/schema/supergraph.graphql");
const api = read("generated/schema/api.graphql");
const tools = operationsIn("cli", "demo", "importer", "server");
const gateway = operationsIn("gateway");
const subgraphs = operationsIn("subgraphs");
const client = operationsIn("client");
const web = operationsIn("web");

// Aislewise's own parts may use `@inaccessible` operations. The SDK, the benchmark and the pages have only the public API.
for (const [name, schema, document] of [
  ["tools", supergraph, tools],
  ["gateway", supergraph, gateway],
  ["subgraphs", supergraph, subgraphs],
  ["client", api, client],
  ["bench", api, read("bench/operations.graphql")],
] as const)
  await write(`generated/operations/${name}.ts`, (await typesOf(schema, document)) + constantsOf(document));
await write("generated/operations/web.ts", await typesOf(api, web, { typedDocumentNode }));

// A gateway that runs only registered operations allows these too.
const own = [web, tools, client, subgraphs, gateway].map((document) => stripIgnoredCharacters(print(document)));
await write(
  "generated/operations/own.ts",
  `export const OWN_OPERATIONS: readonly string[] = ${JSON.stringify(own)};\n`,
);
