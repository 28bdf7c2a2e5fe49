import type { IncomingHttpHeaders } from "node:http";
import { HeaderMap, type HTTPGraphQLHead } from "@apollo/server";
import type { FastifyError, FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { Denial } from "../platform/errors/denial.ts";
import { fault } from "../platform/errors/mask.ts";
import type { RequestContext } from "../platform/subgraph/service.ts";
import { subgraphRequest } from "../platform/transport/subgraph.ts";
import { APP_HEADER } from "../platform/transport/wire.ts";
import type { Engine } from "./apollo.ts";
import type { Authenticator } from "./authenticator.ts";
import type { Executor } from "./executor.ts";
import { HttpStreams, streamFormatFor } from "./http-streams.ts";

export const GRAPHQL_PATH = "/graphql";
export const MAX_BODY_BYTES = 2 ** 21;

/** Serves queries and mutations as the GraphQL over HTTP specification says, and subscriptions as multipart or SSE. */
export function serveHttp(
  app: FastifyInstance,
  engine: Engine,
  executor: Executor,
  authenticator: Authenticator,
  log: Logger,
): void {
  const streams = new HttpStreams();
  app.addHook("preClose", () => streams.stop());

  app.route({
    method: ["GET", "POST"],
    url: GRAPHQL_PATH,
    bodyLimit: MAX_BODY_BYTES,

    async handler(request, reply) {
      const credential = await authenticator.authenticate(request.headers.authorization);
      const context: RequestContext = {
        caller: credential.caller,
        requestId: request.id,
        address: request.ip,
        app: appOf(request.headers),
      };

      const format = streamFormatFor(request.headers.accept);
      const operation = format && subgraphRequest.safeParse(request.body).data;
      if (format && operation) {
        const outcome = await executor.run(operation, context);
        return streams.write(reply.hijack().raw, format, outcome, credential);
      }

      const headers = new HeaderMap();
      for (const name of ["accept", "content-type"] as const) {
        if (request.headers[name]) headers.set(name, request.headers[name]);
      }
      const response = await engine.server.executeHTTPGraphQLRequest({
        httpGraphQLRequest: { method: request.method, headers, search: searchOf(request.url), body: request.body },
        context: async () => context,
      });
      if (response.body.kind !== "complete") throw new Error("Incremental delivery is not enabled.");
      return reply
        .code(statusOf(response, response.body.string))
        .headers({ ...Object.fromEntries(response.headers), "cache-control": "no-store" })
        .send(response.body.string);
    },

    errorHandler(error: FastifyError | Denial, request, reply) {
      if (error instanceof Denial) {
        const errors = [{ message: error.message, extensions: { code: error.code } }];
        return reply.code(401).header("www-authenticate", 'Bearer error="invalid_token"').send({ errors });
      }
      if (error.statusCode && error.statusCode < 500) {
        const message =
          error.statusCode === 413 ? `A request may have at most ${MAX_BODY_BYTES} bytes.` : error.message;
        return reply.code(error.statusCode).send({ errors: [{ message, extensions: { code: "BAD_REQUEST" } }] });
      }
      log.error({ err: error, requestId: request.id }, "a request failed");
      return reply.code(503).send({ errors: [fault(request.id)] });
    },
  });
}

/** A browser sets `Sec-Fetch-Site` itself, so no page from elsewhere can pass for one of ours. A program can lie. */
function appOf(headers: IncomingHttpHeaders): string | undefined {
  return headers["sec-fetch-site"] === "same-origin"
    ? /^[a-z]{1,20}$/.exec(String(headers[APP_HEADER] ?? ""))?.[0]
    : undefined;
}

function searchOf(url: string): string {
  const start = url.indexOf("?");
  return start < 0 ? "" : url.slice(start);
}

const FAULTY_DOCUMENT = /"code":"(GRAPHQL_PARSE_FAILED|GRAPHQL_VALIDATION_FAILED|BAD_USER_INPUT)"/;

/**
 * Apollo Server answers 400 to a faulty document or variables. The specification wants 200 when the answer is plain
 * `application/json`, whose clients cannot tell a 400 from one that a proxy sent.
 */
function statusOf({ status = 200, headers }: HTTPGraphQLHead, body: string): number {
  const plainJson = headers.get("content-type")?.startsWith("application/json");
  return status === 400 && plainJson && FAULTY_DOCUMENT.test(body) ? 200 : status;
}
