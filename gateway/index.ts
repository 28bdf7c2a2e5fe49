import type { FastifyInstance } from "fastify";
import type { Logger } from "pino";
import type { KeyRing } from "../platform/crypto/keys.ts";
import { OutsideAssertions } from "../platform/federation/assertions.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { type Stoppable, startAll } from "../platform/runtime/tasks.ts";
import type { Telemetry } from "../platform/runtime/telemetry.ts";
import type { Outbound } from "../platform/transport/outbound.ts";
import type { Subgraphs } from "../platform/transport/subgraph.ts";
import { Authenticator } from "./authenticator.ts";
import { allowOrigins } from "./cors.ts";
import { CurrentEngine } from "./current-engine.ts";
import { Executor } from "./executor.ts";
import { serveHttp } from "./http.ts";
import { loadRegisteredOperations } from "./limits/allow-list.ts";
import { Documents } from "./limits/documents.ts";
import { Traffic, type TrafficSettings } from "./limits/traffic.ts";
import { observer } from "./observer.ts";
import { type OutsideServerSettings, OutsideServers } from "./outside/servers.ts";
import { servePages } from "./pages.ts";
import { PersistedQueries } from "./persisted/queries.ts";
import { serveTills } from "./pos/serve.ts";
import { VisitLog } from "./visit-log.ts";
import { type SocketServer, socketServer } from "./websocket.ts";

export interface GatewaySettings extends TrafficSettings, OutsideServerSettings {
  schemaSwitchSeconds: number;
  trustedProxies: readonly string[];
  corsOrigins: readonly string[];
  stallSeconds: number;
  registeredOperations?: string;
  issuerHosts: readonly string[];
}

interface GatewayDependencies {
  clock: Clock;
  log: Logger;
  telemetry: Telemetry;
  keys: KeyRing;
  outbound: Outbound;
}

export interface Gateway extends Stoppable {
  sockets: SocketServer;
  /** Rejects until the gateway knows the outside subgraphs. */
  checkSchema(): Promise<void>;
}

/** Adds the public API, the till's REST API and the pages to an HTTP server that is not listening yet. */
export function startGateway(
  app: FastifyInstance,
  subgraphs: Subgraphs,
  settings: GatewaySettings,
  { clock, log, telemetry, keys, outbound }: GatewayDependencies,
): Promise<Gateway> {
  return startAll(async (parts) => {
    const visitLog = parts.add(new VisitLog(subgraphs.store, clock, log));
    const assertions = new OutsideAssertions(keys);
    const engine = parts.add(
      await CurrentEngine.start({
        subgraphs,
        outsideServers: new OutsideServers(outbound, assertions, settings, log),
        plugins: [observer(telemetry, log), visitLog],
        schemaSwitchSeconds: settings.schemaSwitchSeconds,
        log,
      }),
    );
    const authenticator = parts.add(new Authenticator(subgraphs.identity, clock, log));
    const traffic = new Traffic(settings, telemetry);
    const registered = await loadRegisteredOperations(settings.registeredOperations);
    const documents = new Documents(registered.allows);
    const executor = new Executor(engine, subgraphs, documents, traffic);
    const dependencies = {
      engine,
      executor,
      authenticator,
      traffic,
      persistedQueries: new PersistedQueries(registered.manifest, traffic),
      telemetry,
      log,
      stallSeconds: settings.stallSeconds,
    };
    await allowOrigins(app, settings.corsOrigins);
    serveHttp(app, dependencies);
    app.get("/.well-known/jwks.json", (_, reply) =>
      reply.header("cache-control", "max-age=300").send(assertions.keySet),
    );
    await serveTills(app, dependencies);
    await servePages(app, subgraphs.identity, settings.issuerHosts);
    return {
      sockets: socketServer(dependencies, settings.trustedProxies),
      async checkSchema() {
        if (!engine.hasReadRegistry) throw new Error("The schema registry has not been read.");
      },
    };
  });
}
