import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { codeOf, messageOf, OperatorError } from "../platform/errors/operator-error.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { Stoppable } from "../platform/runtime/tasks.ts";
import type { Certificate } from "./certificate.ts";

/** How long requests in progress get to finish when the server stops. */
const DRAIN_TIME = 5 * SECOND;
/**
 * Longer than the minute for which load balancers reuse a connection. With Node's default of five seconds, a process
 * that is busy for that long would also close connections on which a request is already waiting.
 */
const IDLE_CONNECTION_TIME = 75 * SECOND;

interface Handlers {
  request: RequestListener;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

export interface Listener extends Stoppable {
  /** The origin at which programs on this machine reach the listener. */
  origin: string;
  /** Requests wait until this is called. */
  open(handlers: Handlers): void;
}

/** Binds the port. Call this before starting anything slow, so that a port in use is reported at once. */
export async function listen(host: string, port: number, tls?: Certificate): Promise<Listener> {
  let open: Listener["open"] = () => undefined;
  let opened = false;
  const handlers = new Promise<Handlers>((resolve) => (open = resolve));
  void handlers.then(() => (opened = true));

  const onRequest: RequestListener = (request, response) =>
    void handlers.then((ready) => ready.request(request, response));
  const server = tls ? createSecureServer(tls, onRequest) : createServer(onRequest);
  server.keepAliveTimeout = IDLE_CONNECTION_TIME;
  server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => undefined);
    if (opened) void handlers.then((ready) => ready.upgrade(request, socket, head));
    else socket.destroy();
  });

  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") throw new OperatorError(`Port ${port} is in use. Choose another.`);
    throw new OperatorError(`Cannot listen on ${host} port ${port}: ${messageOf(error)}.`);
  }

  let closed: Promise<void> | undefined;
  return {
    origin: originOf(server, tls ? "https" : "http"),
    open,
    stop: () => (closed ??= drain(server, opened ? DRAIN_TIME : 0)),
  };
}

function originOf(server: Server, scheme: string): string {
  const { address, port } = server.address() as AddressInfo;
  const host = address === "0.0.0.0" || address === "::" ? "127.0.0.1" : address;
  return `${scheme}://${host.includes(":") ? `[${host}]` : host}:${port}`;
}

async function drain(server: Server, milliseconds: number): Promise<void> {
  const closed = once(server.close(), "close");
  const idle = setInterval(() => server.closeIdleConnections(), 25);
  const forceClose = setTimeout(() => server.closeAllConnections(), milliseconds);
  await closed;
  clearInterval(idle);
  clearTimeout(forceClose);
}
