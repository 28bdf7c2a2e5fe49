import { once } from "node:events";
import type { ServerResponse } from "node:http";
import type { FastifyInstance } from "fastify";
import type { KeyRing } from "../crypto/keys.ts";
import type { Stream } from "../events/stream.ts";
import type { SubgraphName } from "../runtime/subgraph-names.ts";
import { Assertions } from "./assertion.ts";
import { type RequestContext, type Subgraph, type SubgraphResult, subgraphRequest } from "./subgraph.ts";
import { ADDRESS_HEADER, APP_HEADER, HEARTBEAT_MS, REQUEST_ID_HEADER, STREAM_TYPE, subgraphPath } from "./wire.ts";

/** Serves a subgraph to other processes. Every request needs an assertion that was signed for this subgraph. */
export function serveSubgraph(app: FastifyInstance, name: SubgraphName, subgraph: Subgraph, keys: KeyRing): void {
  const assertions = new Assertions(name, keys);
  const streaming = new Set<ServerResponse>();
  app.addHook("preClose", async () => {
    for (const response of streaming) response.destroy();
  });

  app.post(subgraphPath(name), async (request, reply) => {
    const { authorization = "", accept } = request.headers;
    const caller = await assertions.verify(authorization.replace(/^Bearer /, ""));
    if (!caller) return reply.code(401).send({ errors: [{ message: "Send requests to the gateway." }] });
    const body = subgraphRequest.safeParse(request.body);
    if (!body.success) return reply.code(400).send({ errors: [{ message: "The body is not a GraphQL request." }] });

    const requestId = String(request.headers[REQUEST_ID_HEADER] ?? request.id);
    const header = (name: string): string | undefined => request.headers[name]?.toString();
    const from = {
      caller,
      requestId,
      address: header(ADDRESS_HEADER),
      app: header(APP_HEADER),
      traceparent: header("traceparent"),
    } satisfies Record<keyof RequestContext, unknown>;
    if (accept !== STREAM_TYPE) return subgraph.execute(body.data, from);

    const outcome = await subgraph.subscribe(body.data, from);
    if ("errors" in outcome) return outcome;
    reply.hijack();
    streaming.add(reply.raw);
    await writeStream(outcome.events, reply.raw);
    streaming.delete(reply.raw);
    return reply;
  });
}

async function writeStream(events: Stream<SubgraphResult>, response: ServerResponse): Promise<void> {
  const disconnected = new AbortController();
  const hangUp = (): void => {
    disconnected.abort();
    void events.return();
  };
  if (response.destroyed) return hangUp();
  response.on("close", hangUp).writeHead(200, { "content-type": STREAM_TYPE }).flushHeaders();

  const heartbeat = setInterval(() => response.write("\n"), HEARTBEAT_MS);
  try {
    for await (const event of events) {
      if (!response.write(`${JSON.stringify(event)}\n`)) await once(response, "drain", { signal: disconnected.signal });
    }
    response.end("null\n");
  } catch {
    // The gateway sees a stream that lacks its final `null` line, and tells its client to resume.
    response.destroy();
  } finally {
    clearInterval(heartbeat);
  }
}
