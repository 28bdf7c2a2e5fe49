import { once } from "node:events";
import type { ServerResponse } from "node:http";
import type { Stream } from "../platform/events/stream.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { Stoppable } from "../platform/runtime/tasks.ts";
import type { Credential } from "./credential.ts";
import type { Outcome, Result } from "./executor.ts";

const HEARTBEAT_MS = 5 * SECOND;

/** One way of writing a subscription into a response that stays open. */
export interface StreamFormat {
  contentType: string;
  opening: string;
  heartbeat: string;
  result(result: Result): string;
  /** The subscription cannot go on. */
  failure(errors: Result["errors"]): string;
  closing: string;
}

// Each part ends with the boundary, because a client treats a part as complete only when it has seen the boundary.
function multipartPart(body: object): string {
  // Older versions of Apollo iOS cut the body at the boundary's text, even inside a string such as an offer's title.
  const json = JSON.stringify(body).replaceAll("--graphql", "-\\u002dgraphql");
  return `\r\ncontent-type: application/json\r\n\r\n${json}\r\n--graphql`;
}

/** Apollo's multipart protocol, which its iOS, Kotlin and web clients speak. */
const MULTIPART: StreamFormat = {
  contentType: 'multipart/mixed; boundary="graphql"; subscriptionSpec=1.0',
  // Apollo iOS recognises a boundary only after a line break, even the first one.
  opening: `\r\n--graphql${multipartPart({})}`,
  heartbeat: multipartPart({}),
  result: (payload) => multipartPart({ payload }),
  failure: (errors) => multipartPart({ payload: null, errors }),
  // Apollo iOS 2.0 fails on a line break after the last boundary.
  closing: "--",
};

const nextEvent = (result: Result): string => `event: next\ndata: ${JSON.stringify(result)}\n\n`;

/** The graphql-sse protocol, with a connection for each operation. */
const SERVER_SENT_EVENTS: StreamFormat = {
  contentType: "text/event-stream; charset=utf-8",
  opening: ":\n\n",
  heartbeat: ":\n\n",
  result: nextEvent,
  failure: (errors) => nextEvent({ errors }),
  closing: "event: complete\ndata:\n\n",
};

/** The stream format that a request's `Accept` header asks for, if any. */
export function streamFormatFor(accept = ""): StreamFormat | undefined {
  if (/multipart\/mixed[^,]*subscriptionSpec="?1\.0/i.test(accept)) return MULTIPART;
  return accept.includes("text/event-stream") ? SERVER_SENT_EVENTS : undefined;
}

const TOKEN_ENDED = [
  {
    message: "The token has ended. Get a new one, and resume from your last cursor.",
    extensions: { code: "UNAUTHENTICATED" },
  },
];
const RESUBSCRIBE = [
  { message: "Subscribe again, and resume from your last cursor.", extensions: { code: "INTERNAL_SERVER_ERROR" } },
];

/** The subscriptions that run over plain HTTP. As with a socket, each ends when its token ends. */
export class HttpStreams implements Stoppable {
  /** One function for each open stream, which ends that stream. */
  readonly #interrupts = new Set<() => void>();
  readonly #stallMs: number;

  constructor(stallMs: number) {
    this.#stallMs = stallMs;
  }

  async write(response: ServerResponse, format: StreamFormat, outcome: Outcome, credential: Credential): Promise<void> {
    response.writeHead(200, {
      "content-type": format.contentType,
      "cache-control": "no-store",
      "x-accel-buffering": "no",
    });
    response.write(format.opening);
    let lastMessage: string;
    if ("results" in outcome) lastMessage = await this.#relay(outcome.results, response, format, credential);
    else if ("result" in outcome) lastMessage = format.result(outcome.result);
    else lastMessage = format.failure(outcome.errors);
    response.end(lastMessage + format.closing);
  }

  async stop(): Promise<void> {
    for (const interrupt of this.#interrupts) interrupt();
  }

  /** Writes results no faster than the client reads them. Returns the final error message, or "" after a normal end. */
  async #relay(
    results: Stream<Result>,
    response: ServerResponse,
    format: StreamFormat,
    credential: Credential,
  ): Promise<string> {
    const ending = new AbortController();
    const end = (errors: Result["errors"]): void => {
      ending.abort(errors);
      void results.return();
    };
    const interrupt = (): void => end(RESUBSCRIBE);
    const stopWatching = credential.onEnd(() => end(TOKEN_ENDED));
    const heartbeat = setInterval(() => response.write(format.heartbeat), HEARTBEAT_MS);
    this.#interrupts.add(interrupt);
    response.on("close", interrupt);
    if (response.destroyed) interrupt();

    try {
      for await (const result of results) {
        credential.endIfExpired();
        if (ending.signal.aborted) break;
        if (response.write(format.result(result))) continue;
        const stallTimer = setTimeout(() => response.destroy(), this.#stallMs);
        await once(response, "drain", { signal: ending.signal }).finally(() => clearTimeout(stallTimer));
      }
    } catch {
      interrupt();
    }
    clearInterval(heartbeat);
    stopWatching();
    this.#interrupts.delete(interrupt);
    return ending.signal.aborted ? format.failure(ending.signal.reason as Result["errors"]) : "";
  }
}
