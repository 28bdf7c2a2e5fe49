import type { FastifyInstance } from "fastify";
import type { Logger } from "pino";
import type { Clock } from "../platform/runtime/clock.ts";
import { type Stoppable, startAll } from "../platform/runtime/tasks.ts";
import type { Subgraphs } from "../platform/transport/subgraph.ts";
import { startEngine } from "./apollo.ts";
import { Authenticator } from "./authenticator.ts";
import { Executor } from "./executor.ts";
import { serveHttp } from "./http.ts";
import { servePages } from "./pages.ts";
import { VisitLog } from "./visit-log.ts";
import { type SocketServer, socketServer } from "./websocket.ts";

export interface GatewaySettings {
  issuerHosts: readonly string[];
}

export interface Gateway extends Stoppable {
  sockets: SocketServer;
}

/** Adds the public API and the pages to an HTTP server that is not listening yet. */
export function startGateway(
  app: FastifyInstance,
  subgraphs: Subgraphs,
  settings: GatewaySettings,
  clock: Clock,
  log: Logger,
): Promise<Gateway> {
  return startAll(async (parts) => {
    const visitLog = parts.add(new VisitLog(subgraphs.store, clock, log));
    const engine = parts.add(await startEngine(subgraphs, [visitLog], log));
    const authenticator = parts.add(new Authenticator(subgraphs.identity, clock, log));
    const executor = new Executor(engine, subgraphs);
    serveHttp(app, engine, executor, authenticator, log);
    await servePages(app, subgraphs.identity, settings.issuerHosts);
    return { sockets: socketServer(engine.schema, executor, authenticator, log) };
  });
}
