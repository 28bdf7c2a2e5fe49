// The supergraph of the four built-in subgraphs, as it is committed.
import { readFileSync } from "node:fs";
import { isTypeDefinitionNode, parse } from "graphql";
import { packagePath } from "../runtime/package-root.ts";

let sdl: string | undefined;
let names: Set<string> | undefined;

export function builtInSupergraph(): string {
  sdl ??= readFileSync(packagePath("schema", "supergraph.graphql"), "utf8");
  return sdl;
}

/** The name of each type, such as `Product`, and the coordinate of each field, such as `Product.name`. */
export function builtInNames(): ReadonlySet<string> {
  names ??= new Set(
    parse(builtInSupergraph(), { noLocation: true })
      .definitions.filter(isTypeDefinitionNode)
      .flatMap((type) => [
        type.name.value,
        ...("fields" in type ? (type.fields ?? []) : []).map((field) => `${type.name.value}.${field.name.value}`),
      ]),
  );
  return names;
}
