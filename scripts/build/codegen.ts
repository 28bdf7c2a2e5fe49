// Runs GraphQL Code Generator, for schema-types.ts and operation-types.ts.
import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { codegen } from "@graphql-codegen/core";
import { buildASTSchema, type DocumentNode } from "graphql";

export type Plugins = Parameters<typeof codegen>[0]["pluginMap"];

const SHARED_CONFIG = {
  useTypeImports: true,
  skipTypename: true,
  defaultScalarType: "unknown",
  immutableTypes: false,
  namingConvention: { enumValues: "keep" },
};

export function generate(
  schema: DocumentNode,
  plugins: Plugins,
  config: object,
  operations?: DocumentNode,
): Promise<string> {
  return codegen({
    filename: "generated.ts",
    schema,
    schemaAst: buildASTSchema(schema, { assumeValidSDL: true }),
    documents: operations?.definitions.length ? [{ document: operations }] : [],
    config: { ...SHARED_CONFIG, ...config },
    pluginMap: plugins,
    plugins: Object.keys(plugins).map((name) => ({ [name]: {} })),
  });
}

export async function write(file: string, contents: string): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, contents);
}
