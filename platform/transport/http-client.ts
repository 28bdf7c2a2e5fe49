import type { Readable } from "node:stream";
import { Agent, type Dispatcher } from "undici";
import type { KeyRing } from "../crypto/keys.ts";
import { codeOf } from "../errors/operator-error.ts";
import { DONE, type Stream, streamOf } from "../events/stream.ts";
import { linesOf } from "../files/lines.ts";
import { SECOND } from "../runtime/clock.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";
import { Assertions } from "./assertion.ts";
import type { RequestContext, RunningSubgraph, SubgraphRequest, SubgraphResult } from "./subgraph.ts";
import { ADDRESS_HEADER, APP_HEADER, HEARTBEAT_MS, REQUEST_ID_HEADER, STREAM_TYPE, subgraphPath } from "./wire.ts";

/** Longer than the longest transaction that a subgraph allows itself. */
const ANSWER_TIMEOUT = 150 * SECOND;

/** Errors which prove that the request was not sent, so it is safe to send it to another replica. */
const NOT_SENT = /^(ECONNREFUSED|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;
const STATUS_STOPPING = 503;
const AVOIDED_FOR = { failed: 2 * SECOND, draining: 30 * SECOND };

/**
 * A client for a subgraph that other processes serve. It uses the replicas in round-robin order. A replica that has
 * failed or is shutting down is tried last for a while.
 */
export function remoteSubgraph(name: SubgraphName, origins: readonly string[], keys: KeyRing): RunningSubgraph {
  const assertions = new Assertions(name, keys);
  const connections = new Agent({
    connectTimeout: 5 * SECOND,
    headersTimeout: ANSWER_TIMEOUT,
    bodyTimeout: 3 * HEARTBEAT_MS,
  });

  const replicas = origins.map((origin) => ({ origin, avoidedUntil: 0 }));
  let firstIndex = 0;

  async function post(
    request: SubgraphRequest,
    from: RequestContext,
    accept: string,
  ): Promise<Dispatcher.ResponseData> {
    const headers = {
      accept,
      "content-type": "application/json",
      authorization: `Bearer ${await assertions.sign(from.caller)}`,
      traceparent: from.traceparent,
      [REQUEST_ID_HEADER]: from.requestId,
      [ADDRESS_HEADER]: from.address,
      [APP_HEADER]: from.app,
    };
    const now = performance.now();
    const avoidedForMs = ({ avoidedUntil }: { avoidedUntil: number }): number => Math.max(avoidedUntil - now, 0);
    firstIndex = (firstIndex + 1) % replicas.length;
    let lastError: unknown;
    const rotated = [...replicas.slice(firstIndex), ...replicas.slice(0, firstIndex)];
    for (const replica of rotated.sort((a, b) => avoidedForMs(a) - avoidedForMs(b))) {
      let mayRepeat = !request.query.startsWith("mutation");
      try {
        const response = await connections.request({
          origin: replica.origin,
          path: subgraphPath(name),
          method: "POST",
          headers,
          body: JSON.stringify(request),
        });
        // The replica is about to close its sockets. A mutation that it cut off could not safely be sent again.
        if (response.headers.connection === "close") replica.avoidedUntil = performance.now() + AVOIDED_FOR.draining;
        if (response.statusCode === 200) return response;
        await response.body.dump();
        mayRepeat = response.statusCode === STATUS_STOPPING;
        throw new Error(`The ${name} subgraph at ${replica.origin} answered with status ${response.statusCode}.`);
      } catch (error) {
        if (!mayRepeat && !NOT_SENT.test(codeOf(error) ?? "")) throw error;
        lastError = error;
        replica.avoidedUntil = performance.now() + AVOIDED_FOR.failed;
      }
    }
    throw lastError;
  }

  return {
    async execute(request, from) {
      return (await (await post(request, from, "application/json")).body.json()) as SubgraphResult;
    },

    async subscribe(request, from) {
      const { headers, body } = await post(request, from, STREAM_TYPE);
      if (headers["content-type"] === STREAM_TYPE) return { events: resultsIn(body) };
      return { errors: ((await body.json()) as SubgraphResult).errors ?? [] };
    },

    stop: () => connections.destroy(),
  };
}

/** Reads no faster than its consumer, so the events of a slow client wait in the subgraph's table and not in memory. */
function resultsIn(body: Readable): Stream<SubgraphResult> {
  // Without a listener, an error would crash the process. The next read reports the broken connection.
  body.on("error", () => undefined);
  const lines = linesOf(body);
  let closed = false;

  async function next(): Promise<IteratorResult<SubgraphResult>> {
    try {
      const line = await lines.next();
      if (line.done) throw new Error("A subgraph hung up in the middle of a subscription.");
      const value = JSON.parse(line.value) as SubgraphResult | null;
      return value ? { value } : DONE;
    } catch (error) {
      if (closed) return DONE;
      throw error;
    }
  }

  return streamOf(next, () => {
    closed = true;
    body.destroy();
  });
}
