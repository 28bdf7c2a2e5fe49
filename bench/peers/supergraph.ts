// What another gateway needs to replace Aislewise's. The process's arguments are the origins of the two subgraphs.
import { readFileSync } from "node:fs";
import { ANONYMOUS } from "../../platform/access/caller.ts";
import { keyRing } from "../../platform/crypto/keys.ts";
import { SECOND } from "../../platform/runtime/clock.ts";
import { packagePath } from "../../platform/runtime/package-root.ts";
import { Assertions } from "../../platform/transport/assertion.ts";
import { subgraphPath } from "../../platform/transport/wire.ts";

const NAMES = ["store", "manufacturer"] as const;

export const supergraph = NAMES.reduce(
  (sdl, name, at) =>
    sdl.replace(new RegExp(`(name: "${name}",\\s+url: )"[^"]*"`), `$1"${process.argv[2 + at]}${subgraphPath(name)}"`),
  readFileSync(packagePath("schema", "supergraph.graphql"), "utf8"),
);

/**
 * The Authorization header for each subgraph. It is signed in advance, so that signing does not slow the other gateway.
 */
export const authorization: Record<string, string> = {};

async function sign(): Promise<void> {
  const keys = keyRing(process.env.AISLEWISE_SECRET ?? "");
  for (const name of NAMES) authorization[name] = `Bearer ${await new Assertions(name, keys).sign(ANONYMOUS)}`;
}

await sign();
setInterval(sign, 20 * SECOND);
