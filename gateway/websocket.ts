import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import proxyAddr from "@fastify/proxy-addr";
import { type ExecutionResult, GraphQLError, type GraphQLFormattedError, parse } from "graphql";
import {
  CloseCode,
  type Context,
  DEPRECATED_GRAPHQL_WS_PROTOCOL,
  GRAPHQL_TRANSPORT_WS_PROTOCOL,
  MessageType,
  makeServer,
  stringifyMessage,
} from "graphql-ws";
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
import { allowingHashAlone, type Channel, channelOf, disconnectWhenSilent } from "./sockets/channel.ts";
import { legacyChannel } from "./sockets/legacy.ts";
import { allowingReusedIds } from "./sockets/reused-ids.ts";

// WebSocket close codes. The standard graphql-ws client reconnects after these two and after 4403. It gives up after
// 1011 or 4500.
const SERVICE_RESTART = 1012;
const TRY_AGAIN_LATER = 1013;

/**
 * A client is disconnected if it sends another message while this many bytes are still waiting to be sent to it. Events
 * need no such limit, because each event is sent only after the previous one.
 */
const MAX_UNREAD_BYTES = 2 * MAX_BODY_BYTES;

/** In order of preference. */
const PROTOCOLS = [GRAPHQL_TRANSPORT_WS_PROTOCOL, DEPRECATED_GRAPHQL_WS_PROTOCOL];

interface Extra {
  socket: WebSocket;
  /** Sends to the socket, and closes it, in the socket's own protocol. */
  channel: Channel;
  request: IncomingMessage;
  credential?: Credential;
}

type Connection = Context<Record<string, unknown>, Extra>;
type Started = Exclude<Outcome, { errors: unknown }>;

/**
 * A placeholder. graphql-ws requires a document before it calls `execute`, but `onSubscribe` has already run the real
 * one.
 */
const ALREADY_STARTED = parse("{ __typename }");

export interface SocketServer extends Stoppable {
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

/**
 * Serves the `graphql-transport-ws` protocol, and the legacy `graphql-ws` protocol. A socket is closed when its token
 * expires or is revoked.
 */
export function socketServer(dependencies: TransportDependencies, trustedProxies: readonly string[]): SocketServer {
  const { executor, authenticator, persistedQueries, traffic, telemetry, log, stallSeconds } = dependencies;
  const isTrustedProxy = proxyAddr.compile([...trustedProxies]);
  const sockets = new WebSocketServer({
    noServer: true,
    path: GRAPHQL_PATH,
    maxPayload: MAX_BODY_BYTES,
    handleProtocols: (offered) => PROTOCOLS.find((protocol) => offered.has(protocol)) ?? false,
  });
  const openStreams = new WeakMap<WebSocket, Set<Stream<Result>>>();

  function serve(socket: WebSocket, request: IncomingMessage): void {
    const plain = channelOf(socket, log);
    if (!socket.protocol) {
      socket.close(CloseCode.SubprotocolNotAcceptable, `Use the subprotocol ${PROTOCOLS.join(" or ")}`);
      return;
    }
    const open = new Set<Stream<Result>>();
    openStreams.set(socket, open);
    socket.on("message", () => socket.bufferedAmount > MAX_UNREAD_BYTES && socket.terminate());
    disconnectWhenSilent(socket, (stallSeconds / 2) * SECOND);

    const isLegacy = socket.protocol === DEPRECATED_GRAPHQL_WS_PROTOCOL;
    const channel = allowingReusedIds(allowingHashAlone(isLegacy ? legacyChannel(plain, socket) : plain), socket);
    const closed = server.opened(channel, { socket, channel, request });
    socket.once("close", (code, reason) => {
      for (const results of open) void results.return();
      void closed(code, String(reason));
    });
  }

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
    // The stream is tracked here, so that it ends even if the socket closes while it is still starting.
    const open = openStreams.get(socket);
    if (socket.readyState === socket.OPEN) open?.add(results);
    else void results.return();
    return streamOf(next, () => {
      open?.delete(results);
      return results.return();
    });
  }

  const server = makeServer<Record<string, unknown>, Extra>({
    async onConnect({ connectionParams, extra }: Connection) {
      const { socket, channel, request } = extra;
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
        if (error instanceof Rejection) void channel.close(TRY_AGAIN_LATER, error.message);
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

    async onSubscribe(connection: Connection, id, payload) {
      const { socket, request, credential } = connection.extra;
      // A client that ignores the closing handshake must not be able to keep using an expired or revoked token.
      if (!credential || socket.readyState !== socket.OPEN) return [new GraphQLError("The socket is closing.")];
      try {
        const from = {
          caller: credential.caller,
          requestId: randomUUID(),
          address: proxyAddr(request, isTrustedProxy),
        };
        const persisted = persistedQueries.resolve(payload, from);
        const operation = {
          query: persisted?.query ?? payload.query,
          variables: payload.variables,
          // Some clients send an empty name for none.
          operationName: payload.operationName || null,
        };
        const release = traffic.reserveRequestSlot();
        const outcome = await executor.run(operation, from).finally(release);
        persisted?.remember();
        if ("errors" in outcome) return outcome.errors.map(toGraphQLError);
        return {
          schema: dependencies.engine.schema,
          document: ALREADY_STARTED,
          rootValue: outcome,
          contextValue: socket,
        };
      } catch (error) {
        if (error instanceof Rejection) {
          telemetry.refusals.inc({ code: error.code });
          if (error.code === "PERSISTED_QUERY_NOT_FOUND") askForText(connection, id, error);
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
  });

  return {
    upgrade(request, socket, head) {
      sockets.handleUpgrade(request, socket, head, serve);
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
 * Sends the error as a result, and frees the id without completing the operation. Apollo Kotlin looks for this error
 * only in a result. It then sends the text under the same id, so a `complete` would end the new subscription.
 */
function askForText({ extra, subscriptions }: Connection, id: string, error: Rejection): void {
  // graphql-ws sends nothing more for an id that it no longer has.
  delete subscriptions[id];
  void extra.channel.send(stringifyMessage({ type: MessageType.Next, id, payload: { errors: [error.toJSON()] } }));
}
