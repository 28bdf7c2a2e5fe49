import { type WebSocket as Channel, CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL } from "graphql-ws";
import type { Logger } from "pino";
import type { WebSocket } from "ws";

export type { Channel };

/**
 * A socket as graphql-ws needs it. `send` resolves when the message has left this process, which is what makes a
 * subscription wait for a slow reader.
 */
export function channelOf(socket: WebSocket, log: Logger): Channel {
  // A bad frame or a dropped connection is no fault of the server, and `ws` closes the socket in both cases.
  const note = (error: Error): void => log.debug({ err: error }, "a socket failed");
  socket.on("error", note);
  return {
    protocol: GRAPHQL_TRANSPORT_WS_PROTOCOL,
    send: (message) =>
      new Promise((resolve) => {
        if (socket.readyState !== socket.OPEN) return resolve();
        socket.send(message, (error) => {
          if (error) note(error);
          resolve();
        });
      }),
    close: (code, reason) => socket.close(code, reason),
    onMessage(handle) {
      socket.on("message", (data) =>
        handle(String(data)).catch((error: unknown) => {
          log.error({ err: error }, "a socket's message could not be handled");
          socket.close(CloseCode.InternalServerError, "Internal server error");
        }),
      );
    },
  };
}

/** Pings a socket. A client that has stopped reading misses the next ping, and is disconnected one interval later. */
export function disconnectWhenSilent(socket: WebSocket, intervalMs: number): void {
  let hasAnswered = true;
  socket.on("pong", () => (hasAnswered = true));
  const timer = setInterval(() => {
    if (!hasAnswered) return socket.terminate();
    hasAnswered = false;
    if (socket.readyState === socket.OPEN) socket.ping();
  }, intervalMs);
  socket.once("close", () => clearInterval(timer));
}

/** graphql-ws refuses a message that has no `query`. Apollo Kotlin leaves it out of a persisted query. */
export function allowingHashAlone(channel: Channel): Channel {
  function withQuery(text: string): string {
    if (!text.includes('"persistedQuery"')) return text;
    try {
      const message = JSON.parse(text) as { type: unknown; payload: { query?: unknown } };
      if (message.type !== "subscribe") return text;
      message.payload.query ??= "";
      return JSON.stringify(message);
    } catch {
      // graphql-ws reports the invalid message.
      return text;
    }
  }
  return { ...channel, onMessage: (handle) => channel.onMessage((text) => handle(withQuery(text))) };
}
