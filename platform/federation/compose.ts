import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { sha256 } from "../crypto/secrets.ts";
import { MINUTE } from "../runtime/clock.ts";
import { packagePath } from "../runtime/package-root.ts";
import { builtInSupergraph } from "./built-in.ts";
import { type NamedSchema, nameClashes } from "./check/names.ts";

/** An outside subgraph, as composition takes it. */
export interface Service {
  name: string;
  sdl: string;
}

export type Composition = { sdl: string } | { problems: string[] };

const TIME_LIMIT = MINUTE;
const HEAP_MB = 1024;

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

let lastInQueue: Promise<unknown> = Promise.resolve();

/** Compositions run one at a time in a process, so that they never take more than one core from its requests. */
export function compose(services: readonly Service[], stopping?: AbortSignal): Promise<Composition> {
  const composition = lastInQueue.then(() => composeInWorker(services, stopping));
  lastInQueue = composition.catch(() => undefined);
  return composition;
}

async function composeInWorker(services: readonly Service[], stopping?: AbortSignal): Promise<Composition> {
  stopping?.throwIfAborted();
  const worker = new Worker(packagePath("dist/platform/federation/compose-worker.js"), {
    workerData: services,
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  const timeout = AbortSignal.timeout(TIME_LIMIT);
  try {
    const [composition] = await once(worker, "message", {
      signal: stopping ? AbortSignal.any([timeout, stopping]) : timeout,
    });
    return composition as Composition;
  } catch (error) {
    if (timeout.aborted) return { problems: ["The schema took more than a minute to compose."] };
    throw error;
  } finally {
    await worker.terminate();
  }
}
