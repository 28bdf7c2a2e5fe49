import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import proxyAddr from "@fastify/proxy-addr";
import { type ExecutionResult, GraphQLError, type GraphQLFormattedError, parse } from "graphql";
import { CloseCode, type Context } from "graphql-ws";
import { type Extra, useServer } from "graphql-ws/use/ws";
import type { Logger } from "pino";
import { type WebSocket, WebSocketServer } from "ws";
import { Denial } from "../platform/errors/denial.ts";
import { DONE, type Stream, streamOf } from "../platform/events/stream.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { Stoppable } from "../platform/runtime/tasks.ts";
import { MAX_BODY_BYTES } from "./admission.ts";
import type { Credential } from "./credential.ts";
import type { TransportDependencies } from "./dependencies.ts";
import type { Outcome, Result } from "./executor.ts";
import { GRAPHQL_PATH } from "./http.ts";
import { Rejection } from "./limits/rejection.ts";

// WebSocket close codes. The standard graphql-ws client reconnects after these two and after 4403. It gives up after
// 1011 or 4500.
const SERVICE_RESTART = 1012;
const TRY_AGAIN_LATER = 1013;

/**
 * A client is disconnected if it sends another message while this many bytes are still waiting to be sent to it. Events
 * need no such limit, because each event is sent only after the previous one.
 */
const MAX_UNREAD_BYTES = 2 * MAX_BODY_BYTES;

type Connection = Context<Record<string, unknown>, Extra & { credential?: Credential }>;
type Started = Exclude<Outcome, { errors: unknown }>;

/**
 * A placeholder. graphql-ws requires a document before it calls `execute`, but `onSubscribe` has already run the real
 * one.
 */
const ALREADY_STARTED = parse("{ __typename }");

export interface SocketServer extends Stoppable {
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

/** Serves the `graphql-transport-ws` protocol. A socket is closed when its token expires or is revoked. */
export function socketServer(
  { engine: { schema }, executor, authenticator, traffic, telemetry, log, stallSeconds }: TransportDependencies,
  trustedProxies: readonly string[],
): SocketServer {
  const isTrustedProxy = proxyAddr.compile([...trustedProxies]);
  const sockets = new WebSocketServer({ noServer: true, path: GRAPHQL_PATH, maxPayload: MAX_BODY_BYTES });
  const openStreams = new WeakMap<WebSocket, Set<Stream<Result>>>();
  sockets.on("connection", (socket) => {
    const open = new Set<Stream<Result>>();
    openStreams.set(socket, open);
    socket.once("close", () => {
      for (const results of open) void results.return();
    });
    socket.on("message", () => socket.bufferedAmount > MAX_UNREAD_BYTES && socket.terminate());
  });

  function tryAgainLater(socket: WebSocket, error: unknown): void {
    if (socket.readyState === socket.OPEN) log.warn({ err: error }, "a socket was asked to reconnect");
    socket.close(TRY_AGAIN_LATER, "Reconnect, and resume from your last cursor");
  }

  /**
   * Wraps a subscription's results so that they end when the socket closes. The returned stream never rejects:
   * graphql-ws would then close the socket with a code after which the standard client does not reconnect.
   */
  function untilClosed(results: Stream<Result>, socket: WebSocket): Stream<Result> {
    const next = (): Promise<IteratorResult<Result>> =>
      results.next().catch((error: unknown) => {
        tryAgainLater(socket, error);
        return DONE;
      });
    // Track the stream here, and end it when the socket closes. If a client reuses a subscription's id while that
    // subscription is starting, graphql-ws loses track of it and never ends it.
    const open = openStreams.get(socket);
    if (socket.readyState === socket.OPEN) open?.add(results);
    else void results.return();
    return streamOf(next, () => {
      open?.delete(results);
      return results.return();
    });
  }

  useServer<Record<string, unknown>, { credential?: Credential }>(
    {
      async onConnect({ connectionParams, extra }: Connection) {
        const { socket, request } = extra;
        try {
          const authorization =
            connectionParams?.authorization ?? connectionParams?.Authorization ?? request.headers.authorization;
          extra.credential = await authenticator.authenticate(authorization);
          if (socket.readyState === socket.OPEN)
            socket.once(
              "close",
              traffic.reserve("sockets", {
                caller: extra.credential.caller,
                address: proxyAddr(request, isTrustedProxy),
              }),
            );
        } catch (error) {
          if (error instanceof Rejection) socket.close(TRY_AGAIN_LATER, error.message);
          else if (!(error instanceof Denial)) tryAgainLater(socket, error);
          return false;
        }
        if (socket.readyState !== socket.OPEN) return false;
        socket.once(
          "close",
          extra.credential.onEnd(() => socket.close(CloseCode.Forbidden, "The token has ended")),
        );
        return true;
      },

      async onSubscribe({ extra: { socket, request, credential } }: Connection, _id, payload) {
        // A client that ignores the closing handshake must not be able to keep using an expired or revoked token.
        if (!credential || socket.readyState !== socket.OPEN) return [new GraphQLError("The socket is closing.")];
        try {
          const from = {
            caller: credential.caller,
            requestId: randomUUID(),
            address: proxyAddr(request, isTrustedProxy),
          };
          const release = traffic.reserveRequestSlot();
          const outcome = await executor.run(payload, from).finally(release);
          if ("errors" in outcome) return outcome.errors.map(toGraphQLError);
          return { schema, document: ALREADY_STARTED, rootValue: outcome, contextValue: socket };
        } catch (error) {
          if (error instanceof Rejection) {
            telemetry.refusals.inc({ code: error.code });
            return [toGraphQLError(error.toJSON())];
          }
          tryAgainLater(socket, error);
          return [new GraphQLError("The socket is closing.")];
        }
      },

      execute({ rootValue, contextValue }) {
        const outcome = rootValue as Started;
        if ("results" in outcome)
          return untilClosed(outcome.results, contextValue as WebSocket) as Stream<ExecutionResult>;
        return outcome.result as ExecutionResult;
      },

      onNext({ extra }: Connection, _id, _payload, _args, result) {
        extra.credential?.endIfExpired();
        // The result is already formatted. If the token has just expired, the socket is closing and sends nothing more.
        return result;
      },
    },
    sockets,
    // The ping interval. A client that has stopped reading misses the next ping, and is disconnected one interval
    // later.
    (stallSeconds / 2) * SECOND,
  );
  // This listener runs after the one of graphql-ws.
  sockets.on("connection", (socket) => keepFailuresOffConsole(socket, log));

  return {
    upgrade(request, socket, head) {
      sockets.handleUpgrade(request, socket, head, (opened) => sockets.emit("connection", opened, request));
    },
    async stop() {
      const closed = new Promise((resolve) => sockets.close(resolve));
      for (const socket of sockets.clients) socket.close(SERVICE_RESTART, "The server is stopping");
      const forceClose = setTimeout(() => {
        for (const socket of sockets.clients) socket.terminate();
      }, 1000);
      await closed;
      clearTimeout(forceClose);
    },
  };
}

function toGraphQLError({ message, path, extensions }: GraphQLFormattedError): GraphQLError {
  return new GraphQLError(message, { path, extensions });
}

/**
 * graphql-ws prints a stack trace on the console when a client sends a bad frame or drops its connection. Neither is a fault
 * of the server, and `ws` closes the socket in both cases.
 */
function keepFailuresOffConsole(socket: WebSocket, log: Logger): void {
  const note = (error: Error): void => log.debug({ err: error }, "a socket failed");
  socket.removeAllListeners("error").on("error", note);
  const send = socket.send.bind(socket);
  socket.send = ((message: string, onSent: () => void) =>
    send(message, (error) => {
      if (error) note(error);
      onSent();
    })) as WebSocket["send"];
}
