import type { IncomingHttpHeaders } from "node:http";
import { HeaderMap, type HTTPGraphQLHead } from "@apollo/server";
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { Denial } from "../platform/errors/denial.ts";
import { internalError } from "../platform/errors/mask.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { RequestContext } from "../platform/transport/subgraph.ts";
import { subgraphRequest } from "../platform/transport/subgraph.ts";
import { APP_HEADER } from "../platform/transport/wire.ts";
import { admitted, MAX_BODY_BYTES } from "./admission.ts";
import type { TransportDependencies } from "./dependencies.ts";
import { HttpStreams, streamFormatFor } from "./http-streams.ts";
import { Rejection } from "./limits/rejection.ts";

export const GRAPHQL_PATH = "/graphql";

/** Serves queries and mutations as the GraphQL over HTTP specification says, and subscriptions as multipart or SSE. */
export function serveHttp(app: FastifyInstance, dependencies: TransportDependencies): void {
  const { engine, executor, authenticator, telemetry, log, stallSeconds } = dependencies;
  const streams = new HttpStreams(stallSeconds * SECOND);
  app.addHook("preClose", () => streams.stop());

  async function answer(request: FastifyRequest, reply: FastifyReply, release: () => void): Promise<unknown> {
    const credential = await authenticator.authenticate(request.headers.authorization);
    const context: RequestContext = {
      caller: credential.caller,
      requestId: request.id,
      address: request.ip,
      app: appOf(request.headers),
    };
    if (Array.isArray(request.body))
      throw new Rejection("LIMIT_EXCEEDED", "Batching is not allowed: send one operation in a request.");
    const format = streamFormatFor(request.headers.accept);
    const operation = format && subgraphRequest.safeParse(request.body).data;
    if (format && operation) {
      const outcome = await executor.run(operation, context);
      // An open stream does not keep a request slot. Subscriptions have their own limit.
      release();
      return streams.write(reply.hijack().raw, format, outcome, credential);
    }
    const search = queryStringOf(request.url);
    const query =
      request.method === "POST"
        ? (request.body as { query?: unknown } | null)?.query
        : new URLSearchParams(search).get("query");
    executor.admit(query, context);
    const headers = new HeaderMap();
    for (const name of ["accept", "content-type"] as const) {
      if (request.headers[name]) headers.set(name, request.headers[name]);
    }
    const response = await engine.server.executeHTTPGraphQLRequest({
      httpGraphQLRequest: { method: request.method, headers, search, body: request.body },
      context: async () => context,
    });
    if (response.body.kind !== "complete") throw new Error("Incremental delivery is not enabled.");
    return reply
      .code(statusOf(response, response.body.string))
      .headers({ ...Object.fromEntries(response.headers), "cache-control": "no-store" })
      .send(response.body.string);
  }

  app.route({
    method: ["GET", "POST"],
    url: GRAPHQL_PATH,
    ...admitted(dependencies, answer),
    errorHandler(thrown: FastifyError | Denial | Rejection, request, reply) {
      const tooLarge = "statusCode" in thrown && thrown.statusCode === 413;
      const error = tooLarge
        ? new Rejection("LIMIT_EXCEEDED", `A request may have at most ${MAX_BODY_BYTES} bytes.`)
        : thrown;
      if (error instanceof Rejection) {
        telemetry.refusals.inc({ code: error.code });
        if (error.status > 403) reply.header("retry-after", 1);
        return reply.code(tooLarge ? 413 : error.status).send({ errors: [error] });
      }
      if (error instanceof Denial) {
        telemetry.refusals.inc({ code: error.code });
        const errors = [{ message: error.message, extensions: { code: error.code } }];
        return reply.code(401).header("www-authenticate", 'Bearer error="invalid_token"').send({ errors });
      }
      if (error.statusCode && error.statusCode < 500)
        return reply
          .code(error.statusCode)
          .send({ errors: [{ message: error.message, extensions: { code: "BAD_REQUEST" } }] });
      log.error({ err: error, requestId: request.id }, "a request failed");
      return reply.code(503).send({ errors: [internalError(request.id)] });
    },
  });
}

/**
 * Which of Aislewise's web apps sent the request. Browsers set `Sec-Fetch-Site` themselves, so a page from another site
 * cannot pretend to be one of them. A client that is not a browser can.
 */
function appOf(headers: IncomingHttpHeaders): string | undefined {
  return headers["sec-fetch-site"] === "same-origin"
    ? /^[a-z]{1,20}$/.exec(String(headers[APP_HEADER] ?? ""))?.[0]
    : undefined;
}

function queryStringOf(url: string): string {
  const start = url.indexOf("?");
  return start < 0 ? "" : url.slice(start);
}

const INVALID_REQUEST_CODE = /"code":"(GRAPHQL_PARSE_FAILED|GRAPHQL_VALIDATION_FAILED|BAD_USER_INPUT)"/;

/**
 * Apollo Server responds with 400 to an invalid document or invalid variables. The specification requires 200 when the
 * response is plain `application/json`, because such clients cannot tell this 400 from one that a proxy sent.
 */
function statusOf({ status = 200, headers }: HTTPGraphQLHead, body: string): number {
  const plainJson = headers.get("content-type")?.startsWith("application/json");
  return status === 400 && plainJson && INVALID_REQUEST_CODE.test(body) ? 200 : status;
}
