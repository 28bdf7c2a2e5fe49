import { sha256 } from "../crypto/secrets.ts";
import { builtInSupergraph } from "./built-in.ts";
import { type NamedSchema, nameClashes } from "./check/names.ts";
import { WorkerQueue } from "./in-worker.ts";

/** An outside subgraph, as composition takes it. */
export interface Service {
  name: string;
  sdl: string;
}

export type Composition = { sdl: string } | { problems: string[] };

/** The subgraph's name in the supergraph. It can never be that of a built-in subgraph. */
export const serviceName = (subgraphName: string): string => `outside-${subgraphName}`;

/**
 * Leaves out each subgraph that has a name in common with the API. That happens only when an upgrade has added the name.
 * Such a subgraph cannot be served, and it must not keep the others from being served.
 */
export function withoutClashes<Subgraph extends NamedSchema>(subgraphs: readonly Subgraph[]): Subgraph[] {
  return subgraphs.filter((subgraph) => nameClashes(subgraph, []).length === 0);
}

export function servicesOf(subgraphs: readonly NamedSchema[]): Service[] {
  return subgraphs
    .map(({ name, schema }) => ({ name: serviceName(name), sdl: schema.forComposition() }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Identifies everything that a composition depends on. */
export function supergraphKey(services: readonly Service[]): string {
  return sha256(builtInSupergraph() + JSON.stringify(services));
}

const compositions = new WorkerQueue<readonly Service[], Composition>("compose-worker.js", 60);

/** `owner` is the organisation that asks, or the gateway. */
export function compose(services: readonly Service[], owner: string, stopping?: AbortSignal): Promise<Composition> {
  return compositions.run(services, { owner, stopping });
}
