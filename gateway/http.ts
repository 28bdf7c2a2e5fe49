import type { IncomingHttpHeaders, ServerResponse } from "node:http";
import { HeaderMap, type HTTPGraphQLHead } from "@apollo/server";
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { type DocumentNode, type GraphQLSchema, getOperationAST, Kind, validate } from "graphql";
import { Denial } from "../platform/errors/denial.ts";
import { internalError } from "../platform/errors/mask.ts";
import { SECOND } from "../platform/runtime/clock.ts";
import type { RequestContext } from "../platform/transport/subgraph.ts";
import { APP_HEADER } from "../platform/transport/wire.ts";
import { admitted, MAX_BODY_BYTES } from "./admission.ts";
import { compressed } from "./compression.ts";
import type { TransportDependencies } from "./dependencies.ts";
import {
  acceptForJson,
  type Changes,
  changed,
  GRAPHQL_RESPONSE,
  type Payload,
  parametersOf,
  payloadOf,
  type RequestParameters,
  streamFor,
} from "./http-request.ts";
import { HttpStreams, streamFormatFor } from "./http-streams.ts";
import { Rejection } from "./limits/rejection.ts";

export const GRAPHQL_PATH = "/graphql";

/** Serves queries and mutations as the GraphQL over HTTP specification says, and subscriptions as multipart or SSE. */
export function serveHttp(app: FastifyInstance, dependencies: TransportDependencies): void {
  const { executor, authenticator, persistedQueries, telemetry, log, stallSeconds } = dependencies;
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
    const { payload, parameters, remember } = readRequest(request, context);

    const stream = streamFor(request.method, request.headers.accept, parameters);
    if (stream) {
      const outcome = await executor.run(stream.operation, context);
      remember?.();
      // An open stream does not keep a request slot. Subscriptions have their own limit.
      release();
      return streams.write(takeOver(reply), stream.format, outcome, credential);
    }

    const document = executor.admit(parameters.query, context);
    remember?.();
    checkOperation(dependencies.engine.schema, document, parameters.operationName, request.headers.accept);
    const headers = new HeaderMap();
    const accept = acceptForJson(request.headers.accept);
    if (accept) headers.set("accept", accept);
    if (request.headers["content-type"]) headers.set("content-type", request.headers["content-type"]);
    const response = await dependencies.engine.server.executeHTTPGraphQLRequest({
      httpGraphQLRequest: { ...payload, headers },
      context: async () => context,
    });
    if (response.body.kind !== "complete") throw new Error("Incremental delivery is not enabled.");
    const body = await compressed(response.body.string, document, request, reply);
    return reply
      .code(statusOf(response, response.body.string))
      .headers({ ...Object.fromEntries(response.headers), "cache-control": "no-store" })
      .send(body);
  }

  /** If the request is a persisted query, it is returned as if the client had sent the text. */
  function readRequest(
    request: FastifyRequest,
    context: RequestContext,
  ): { payload: Payload; parameters: RequestParameters; remember?(): void } {
    const payload = payloadOf(request);
    const parameters = parametersOf(payload);
    const persisted = persistedQueries.resolve(parameters, context);
    const changes: Changes = {
      ...(persisted && { query: persisted.query, extensions: null }),
      // Some clients send an empty name for none. Apollo Server would run the operation, and then report a fault.
      ...(parameters.operationName === "" && { operationName: null }),
    };
    return {
      payload: changed(payload, changes),
      parameters: { ...parameters, ...changes },
      remember: persisted?.remember,
    };
  }

  app.route({
    method: ["GET", "POST"],
    url: GRAPHQL_PATH,
    ...admitted(dependencies, answer),
    errorHandler(thrown: FastifyError | Denial | Rejection, request, reply) {
      // A cache that kept `PersistedQueryNotFound` would go on answering with it.
      reply.header("cache-control", "no-store");
      const tooLarge = "statusCode" in thrown && thrown.statusCode === 413;
      const error = tooLarge
        ? new Rejection("LIMIT_EXCEEDED", `A request may have at most ${MAX_BODY_BYTES} bytes.`, 413)
        : thrown;
      if (error instanceof Rejection) {
        telemetry.refusals.inc({ code: error.code });
        // Stock clients read the errors of a 4xx only under GraphQL's own media type. Under plain JSON they report a
        // network error with its status, which is what their retry and sign-in code waits for.
        if (error.status === 429 || error.status === 503) reply.header("retry-after", 1);
        else if (request.headers.accept?.includes(GRAPHQL_RESPONSE)) reply.type(`${GRAPHQL_RESPONSE}; charset=utf-8`);
        return reply.code(error.status).send({ errors: [error] });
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

/** Takes the response from Fastify, which then no longer sends the headers that its hooks have set, such as for CORS. */
function takeOver(reply: FastifyReply): ServerResponse {
  for (const [name, value] of Object.entries(reply.getHeaders()))
    if (value !== undefined) reply.raw.setHeader(name, value);
  return reply.hijack().raw;
}

/**
 * Refuses a subscription, which one JSON answer cannot hold, and a request that selects none of its operations. Apollo
 * Server would answer both with status 500.
 */
function checkOperation(
  schema: GraphQLSchema,
  document: DocumentNode | null,
  name: unknown,
  accept: string | undefined,
): void {
  // Apollo Server does explain a document without an operation, and a name that is not a string.
  if (!document?.definitions.some(({ kind }) => kind === Kind.OPERATION_DEFINITION)) return;
  if (name !== undefined && name !== null && typeof name !== "string") return;
  const type = getOperationAST(document, name)?.operation;
  if (!type) throw new Rejection("BAD_REQUEST", "operationName must be the name of one of the query's operations.");
  // A subscription that accepts a stream gets here only if it is malformed. Apollo Server explains that, and an invalid one.
  if (type !== "subscription" || streamFormatFor(accept) || validate(schema, document).length > 0) return;
  throw new Rejection(
    "BAD_REQUEST",
    "A subscription needs a stream. Send it with Accept: text/event-stream, with Accept: multipart/mixed;subscriptionSpec=1.0, or over a WebSocket.",
    406,
  );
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
