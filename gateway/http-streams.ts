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

// A client takes a part as whole only once it has seen the boundary behind it.
const part = (body: object): string => `\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(body)}\r\n--graphql`;

/** Apollo's multipart protocol, which its iOS, Kotlin and web clients speak. */
const MULTIPART: StreamFormat = {
  contentType: 'multipart/mixed; boundary="graphql"; subscriptionSpec=1.0',
  opening: `--graphql${part({})}`,
  heartbeat: part({}),
  result: (payload) => part({ payload }),
  failure: (errors) => part({ payload: null, errors }),
  closing: "--\r\n",
};

const next = (result: Result): string => `event: next\ndata: ${JSON.stringify(result)}\n\n`;

/** The graphql-sse protocol, with a connection for each operation. */
const SERVER_SENT_EVENTS: StreamFormat = {
  contentType: "text/event-stream; charset=utf-8",
  opening: ":\n\n",
  heartbeat: ":\n\n",
  result: next,
  failure: (errors) => next({ errors }),
  closing: "event: complete\ndata:\n\n",
};

/** The stream that a request's `Accept` header asks for, if any. */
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
const COME_BACK = [
  { message: "Subscribe again, and resume from your last cursor.", extensions: { code: "INTERNAL_SERVER_ERROR" } },
];

/** The subscriptions that run over plain HTTP. Like a socket, each lasts no longer than its token. */
export class HttpStreams implements Stoppable {
  readonly #open = new Set<() => void>();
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
    let last: string;
    if ("results" in outcome) last = await this.#relay(outcome.results, response, format, credential);
    else last = "result" in outcome ? format.result(outcome.result) : format.failure(outcome.errors);
    response.end(last + format.closing);
  }

  async stop(): Promise<void> {
    for (const interrupt of this.#open) interrupt();
  }

  /** Returns what to say last. It reads no faster than the client does. */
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
    const interrupt = (): void => end(COME_BACK);
    const stopWatching = credential.onEnd(() => end(TOKEN_ENDED));
    const heartbeat = setInterval(() => response.write(format.heartbeat), HEARTBEAT_MS);
    this.#open.add(interrupt);
    response.on("close", interrupt);
    if (response.destroyed) interrupt();

    try {
      for await (const result of results) {
        credential.endIfExpired();
        if (ending.signal.aborted) break;
        if (response.write(format.result(result))) continue;
        const impatience = setTimeout(() => response.destroy(), this.#stallMs);
        await once(response, "drain", { signal: ending.signal }).finally(() => clearTimeout(impatience));
      }
    } catch {
      interrupt();
    }
    clearInterval(heartbeat);
    stopWatching();
    this.#open.delete(interrupt);
    return ending.signal.aborted ? format.failure(ending.signal.reason as Result["errors"]) : "";
  }
}
