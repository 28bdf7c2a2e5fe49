// What a peer needs to stand where Aislewise's gateway does. Its arguments are the origins of the two subgraphs.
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

/** Each subgraph's header, signed ahead so that it costs the peer nothing. */
export const authorization: Record<string, string> = {};

async function sign(): Promise<void> {
  const keys = keyRing(process.env.AISLEWISE_SECRET ?? "");
  for (const name of NAMES) authorization[name] = `Bearer ${await new Assertions(name, keys).sign(ANONYMOUS)}`;
}

await sign();
setInterval(sign, 20 * SECOND);
