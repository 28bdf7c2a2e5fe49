// Writes generated/schema/: the composed schemas, their types, and the types of each subgraph's resolvers.
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import * as typescript from "@graphql-codegen/typescript";
import * as resolvers from "@graphql-codegen/typescript-resolvers";
import { concatAST, parse, print } from "graphql";
import { SUBGRAPH_NAMES, type SubgraphName } from "../../platform/runtime/subgraph-names.ts";
import { readTypeDefs } from "../../platform/subgraph/sdl.ts";
import { composeSchemas } from "../compose.ts";
import { exitWithShortErrors } from "../short-errors.ts";
import { generate, write } from "./codegen.ts";

const CONFIG = { enumsAsConst: true, scalars: { MinorUnits: "number", DateTime: "Date" } };

/** An area's models.ts exports `XModel` where the resolvers of the GraphQL type `X` are given something other than an `X`. */
async function modelsOf(name: SubgraphName): Promise<Record<string, string>> {
  const models: Record<string, string> = {};
  for (const area of await readdir(`subgraphs/${name}`)) {
    const file = `subgraphs/${name}/${area}/models.ts`;
    if (!existsSync(file)) continue;
    for (const [, type = ""] of (await readFile(file, "utf8")).matchAll(/export type (\w+)Model\b/g))
      models[type] = `../../${file}#${type}Model`;
  }
  return models;
}

async function resolverTypes(name: SubgraphName): Promise<string> {
  const typeDefs = readTypeDefs(name);
  // The SDL only extends the root types, and the generator needs them defined.
  const roots = parse("type Query type Mutation directive @key(fields: String!, resolvable: Boolean) on OBJECT");
  const subscriptions = print(typeDefs).includes("extend type Subscription") ? [parse("type Subscription")] : [];
  return generate(
    concatAST([roots, ...subscriptions, typeDefs]),
    { typescript, resolvers },
    {
      ...CONFIG,
      federation: true,
      contextType: `../../subgraphs/${name}/context.ts#Context`,
      mappers: { ...(await modelsOf(name)), PageInfo: "../../platform/database/pagination.ts#PageEnd" },
    },
  );
}

exitWithShortErrors();
const composed = composeSchemas();
for (const [name, sdl] of Object.entries(composed)) await write(`generated/schema/${name}.graphql`, sdl);
await write("generated/schema/types.ts", await generate(parse(composed.supergraph), { typescript }, CONFIG));
for (const name of SUBGRAPH_NAMES) await write(`generated/schema/${name}.ts`, await resolverTypes(name));
