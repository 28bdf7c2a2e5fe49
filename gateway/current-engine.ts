import type { ApolloServer, ApolloServerPlugin } from "@apollo/server";
import type { GraphQLSchema } from "graphql";
import type { Logger } from "pino";
import { SubgraphChanges } from "../generated/operations/gateway.ts";
import { builtInSupergraph } from "../platform/federation/built-in.ts";
import { serviceName } from "../platform/federation/compose.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import { pause, repeat, type Stoppable } from "../platform/runtime/tasks.ts";
import { coalesced } from "../platform/subgraph/loaders.ts";
import type { Subgraphs } from "../platform/transport/subgraph.ts";
import { type Engine, startEngine } from "./apollo.ts";
import type { GatewayContext } from "./context.ts";
import { follow } from "./follow.ts";
import { errorCodeIn } from "./observer.ts";
import { EMPTY_REGISTRY, type RegistryState, readRegistry, supergraphOf } from "./outside/registry.ts";
import type { OutsideServers } from "./outside/servers.ts";
import { outsideSubgraph } from "./outside/subgraph.ts";

interface EngineDependencies {
  subgraphs: Subgraphs;
  outsideServers: OutsideServers;
  plugins: ApolloServerPlugin<GatewayContext>[];
  /** The least time between two switches. Loading a supergraph blocks the event loop. */
  schemaSwitchSeconds: number;
  log: Logger;
}

const CHANGES_THE_SCHEMA = /\bsubgraph(Approve|Remove)\b/;

/**
 * Holds the engine for the supergraph that is live, and replaces it when the registry changes. A request keeps the engine
 * that it started with, so a switch drops none. An engine holds no resources, and the old one is simply let go.
 */
export class CurrentEngine implements Stoppable {
  readonly #dependencies: EngineDependencies;
  readonly #stopping = new AbortController();
  /** Resolves when every change that committed before the call has been applied. */
  readonly #catchUp = coalesced(() => this.#switchIfChanged());
  #engine: Engine | undefined;
  #revision: string | undefined;
  #nextSwitchAt = 0;
  #following: Stoppable | undefined;

  static async start(dependencies: EngineDependencies): Promise<CurrentEngine> {
    const { log } = dependencies;
    const current = new CurrentEngine(dependencies);
    await current.#catchUp().catch((error: unknown) => {
      log.warn(
        { err: error },
        "the schema registry cannot be read yet, so the gateway starts without outside subgraphs",
      );
    });
    current.#engine ??= await current.#engineFor(builtInSupergraph(), EMPTY_REGISTRY);
    current.#nextSwitchAt = 0;
    current.#following = repeat("Following the schema registry", SECOND, log, (signal) => current.#follow(signal));
    return current;
  }

  private constructor(dependencies: EngineDependencies) {
    this.#dependencies = dependencies;
  }

  get engine(): Engine {
    if (!this.#engine) throw new Error("The gateway has not started.");
    return this.#engine;
  }

  /** Until then, a request for an outside field would be refused as invalid, and clients do not repeat those. */
  get hasReadRegistry(): boolean {
    return this.#revision !== undefined;
  }

  get server(): ApolloServer<GatewayContext> {
    return this.engine.server;
  }

  get schema(): GraphQLSchema {
    return this.engine.schema;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#following?.stop();
    await this.server.stop();
  }

  #follow(signal: AbortSignal): Promise<void> {
    return follow(this.#dependencies.subgraphs.identity, SubgraphChanges, signal, async (changes) => {
      // Changes may have been missed while the subscription was down.
      await this.#catchUp();
      for await (const _change of changes) await this.#catchUp();
    });
  }

  async #switchIfChanged(): Promise<void> {
    const { subgraphs, schemaSwitchSeconds, log } = this.#dependencies;
    const { signal } = this.#stopping;
    let registry = await readRegistry(subgraphs.identity);
    if (registry.revision === this.#revision) return;
    if (performance.now() < this.#nextSwitchAt) {
      await pause(this.#nextSwitchAt - performance.now(), signal);
      signal.throwIfAborted();
      registry = await readRegistry(subgraphs.identity);
    }

    const supergraph = await supergraphOf(subgraphs.identity, registry.versions, log, signal);
    try {
      if (supergraph) this.#engine = await this.#engineFor(supergraph, registry);
    } catch (error) {
      // Loading it again would fail again, and would block the event loop each time.
      log.error({ err: error }, "the supergraph cannot be loaded, so the schema stays as it is");
    }
    this.#revision = registry.revision;
    this.#nextSwitchAt = performance.now() + schemaSwitchSeconds * SECOND;
    log.info({ subgraphs: registry.versions.map(({ name }) => name) }, "the gateway has read the registry");
  }

  #engineFor(supergraphSdl: string, { versions }: RegistryState): Promise<Engine> {
    const { subgraphs, outsideServers, plugins, log } = this.#dependencies;
    const outside = new Map(
      versions.map((version) => [serviceName(version.name), outsideSubgraph(version, outsideServers, subgraphs)]),
    );
    return startEngine(supergraphSdl, { subgraphs, outside, log }, [...plugins, this.#answerAfterSwitch()]);
  }

  /** Whoever approves or removes a subgraph finds the change in this gateway's schema as soon as they have the answer. */
  #answerAfterSwitch(): ApolloServerPlugin<GatewayContext> {
    return {
      requestDidStart: async ({ request, contextValue: { caller } }) => {
        const mayChange = caller.kind === "ADMIN" || caller.kind === "PARTNER";
        if (!mayChange || !CHANGES_THE_SCHEMA.test(request.query ?? "")) return undefined;
        return {
          willSendResponse: async (finished) => {
            if (finished.operation?.operation !== "mutation" || errorCodeIn(finished)) return;
            // The change has committed, so the answer is sent even if the switch fails. It is tried again.
            await this.#catchUp().catch(() => undefined);
          },
        };
      },
    };
  }
}
