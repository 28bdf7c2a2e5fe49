import type { FormattedExecutionResult } from "graphql";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { SECOND } from "../platform/runtime/clock.ts";
import { RefusedError } from "./errors.ts";
import type { Endpoint } from "./request.ts";

/** The server pings every 12 seconds. A socket that has been silent for this long is treated as dead. */
const SILENCE_LIMIT = 40 * SECOND;
/** With this many unread results, the socket is closed. The server keeps the later events until the reader resumes. */
const MAX_UNREAD = 1000;

/**
 * Runs one subscription on its own socket, without reconnecting. If the socket closes, it yields the results that have
 * arrived, and then throws.
 */
export async function* subscribeOnce<Result>(
  { url, token, signal }: Endpoint,
  query: string,
  variables: Record<string, unknown>,
): AsyncGenerator<FormattedExecutionResult<Result>> {
  const unread: FormattedExecutionResult<Result>[] = [];
  let ending: { error: unknown } | "complete" | undefined;
  let wake = (): void => undefined;
  const end = (how: NonNullable<typeof ending>): void => {
    ending ??= how;
    wake();
  };

  const silence = setTimeout(() => end({ error: new Error("The server has gone silent.") }), SILENCE_LIMIT);
  const abort = (): void => end("complete");
  signal?.addEventListener("abort", abort);

  // Captures the socket as soon as it is created, so that it can also be closed during the handshake. graphql-ws
  // exposes the socket only once it is open, and its own `terminate` causes an uncaught error before that.
  let socket: WebSocket | undefined;
  class CapturedSocket extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol);
      socket = this.on("ping", () => silence.refresh());
    }
  }
  const client = createClient({
    url: url.replace(/^http/, "ws"),
    webSocketImpl: CapturedSocket,
    connectionParams: { authorization: `Bearer ${token}` },
    retryAttempts: 0,
  });
  const unsubscribe = client.subscribe<Result>(
    { query, variables },
    {
      next(result) {
        if (ending) return;
        silence.refresh();
        if (unread.push(result as FormattedExecutionResult<Result>) < MAX_UNREAD) return wake();
        end({ error: new Error("Events arrive faster than they are read.") });
        socket?.terminate();
      },
      error: (cause) => end({ error: Array.isArray(cause) ? RefusedError.from(cause[0]) : errorForClose(cause) }),
      complete: () => end("complete"),
    },
  );

  try {
    while (!signal?.aborted) {
      const result = unread.shift();
      if (result) yield result;
      else if (ending === "complete") return;
      else if (ending) throw ending.error;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    clearTimeout(silence);
    signal?.removeEventListener("abort", abort);
    unsubscribe();
    socket?.terminate();
  }
}

const CLOSE_CODE_TOKEN_ENDED = 4403;

function errorForClose(event: unknown): Error {
  const code = typeof event === "object" && event !== null && "code" in event ? event.code : undefined;
  if (code === CLOSE_CODE_TOKEN_ENDED)
    return new RefusedError({ code: "UNAUTHENTICATED", message: "The token has ended." });
  return new Error(`The connection was lost${code ? ` (${code})` : ""}.`);
}
