import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { PosCurrency } from "../../generated/operations/gateway.ts";
import { Denial } from "../../platform/errors/denial.ts";
import { internalError } from "../../platform/errors/mask.ts";
import type { Operation } from "../../platform/transport/operation.ts";
import type { RequestContext } from "../../platform/transport/subgraph.ts";
import { admitted, MAX_BODY_BYTES } from "../admission.ts";
import type { TransportDependencies } from "../dependencies.ts";
import { Rejection } from "../limits/rejection.ts";
import { openApiDocument, POS_PATH } from "./openapi.ts";
import { Problem, problemFrom } from "./problem.ts";
import { type Call, ROUTES, type Route } from "./routes.ts";

const extensions = z.object({ code: z.string(), field: z.array(z.string()).optional() });

/** Serves the till's REST API and its OpenAPI document. */
export async function serveTills(app: FastifyInstance, dependencies: TransportDependencies): Promise<void> {
  /** Caches each store's currency, which never changes. */
  const currencies = new Map<string, string>();
  const document = JSON.stringify(openApiDocument());

  async function answer(route: Route, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const { caller } = await dependencies.authenticator.authenticate(
      route.isPublic ? undefined : request.headers.authorization,
    );
    if (caller.kind === "ANONYMOUS" && !route.isPublic)
      throw new Denial("UNAUTHENTICATED", "Send the till's bearer token.");
    const { query, mutate } = operationsFor(
      dependencies,
      { caller, requestId: request.id, address: request.ip },
      route,
    );
    const idempotencyKey = readIdempotencyKey(request, route);
    const input = readInput(request, route);
    // A caller that is not a till has no store. The operation itself refuses such a caller if it needs a till.
    const storeId = caller.kind === "TILL" ? (caller.limits[0]?.stores?.[0] ?? "") : "";
    if (storeId && !currencies.has(storeId))
      currencies.set(storeId, (await query(PosCurrency, { storeId })).store?.currency ?? "");
    const till = { storeId, currency: currencies.get(storeId) ?? "" };
    const { id = "" } = request.params as { id?: string };
    const result = await route.run({ input, id, idempotencyKey, till, query, mutate });
    return reply.header("cache-control", "no-store").send(result);
  }

  await app.register(
    async (scope) => {
      scope.removeAllContentTypeParsers();
      scope.addContentTypeParser("application/json", { parseAs: "string" }, async (_: unknown, text: string) =>
        parseJsonBody(text),
      );
      scope.setErrorHandler((error: FastifyError, request, reply) =>
        sendProblem(problemOf(dependencies, error, request.id), request, reply),
      );
      scope.setNotFoundHandler((request, reply) =>
        sendProblem(
          new Problem("NOT_FOUND", `There is no such route. ${POS_PATH}/openapi.json has them all.`, [], 404),
          request,
          reply,
        ),
      );
      scope.get("/openapi.json", (_, reply) => reply.type("application/json").send(document));
      for (const route of Object.values(ROUTES))
        scope.route({
          method: route.method,
          url: route.path.replace("{id}", ":id"),
          ...admitted(dependencies, (request, reply) => answer(route, request, reply)),
        });
    },
    { prefix: POS_PATH },
  );
}

function operationsFor(
  { executor }: TransportDependencies,
  context: RequestContext,
  { idField }: Route,
): Pick<Call<unknown>, "query" | "mutate"> {
  async function query<Result, Variables>(
    { text }: Operation<Result, Variables>,
    variables: Variables,
  ): Promise<Result> {
    const outcome = await executor.run({ query: text, variables: variables as Record<string, unknown> }, context);
    if ("results" in outcome) throw new Error("No route subscribes.");
    const { data, errors = [] } = "result" in outcome ? outcome.result : { ...outcome, data: null };
    const [error] = errors;
    if (!error) return data as Result;
    const { code, field } = extensions.parse(error.extensions);
    throw problemFrom(code, error.message, field, idField);
  }
  return {
    query,
    async mutate(operation, input) {
      const { value, userErrors } = (await query(operation, { input })).result;
      const [refusal] = userErrors;
      if (refusal) throw problemFrom(refusal.code, refusal.message, refusal.field ?? [], idField);
      return value as NonNullable<typeof value>;
    },
  };
}

/**
 * Accepts an empty body, which a route without input may be sent. `trim` also removes the byte-order mark that some
 * Windows libraries add.
 */
function parseJsonBody(text: string): unknown {
  try {
    return text.trim() ? JSON.parse(text.trim()) : undefined;
  } catch (error) {
    throw new Problem("INVALID_INPUT", `The body is not JSON: ${(error as SyntaxError).message}`);
  }
}

/** Removes quotes around the key. The header's draft standard requires them, but most clients send none. */
function readIdempotencyKey({ headers }: FastifyRequest, { idempotencyKey }: Route): string {
  const key = String(headers["idempotency-key"] ?? "").replace(/^"(.*)"$/, "$1");
  if (key.trim() || idempotencyKey !== "required") return key;
  throw new Problem("INVALID_INPUT", "Send an Idempotency-Key header, and the same one when you repeat the request.");
}

function readInput(request: FastifyRequest, { method, input }: Route): unknown {
  const parsed = input?.safeParse(method === "GET" ? request.query : request.body);
  const [issue] = parsed?.error?.issues ?? [];
  if (!issue) return parsed?.data;
  const path = [...issue.path, ...(issue.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : [])].map(String);
  const message = issue.code === "unrecognized_keys" ? "is not a name that this route knows" : issue.message;
  throw new Problem(
    "INVALID_INPUT",
    path.length > 0 ? `${path.join(".")}: ${message}` : "The body must be a JSON object.",
    path,
  );
}

function problemOf(
  { telemetry, log }: TransportDependencies,
  error: FastifyError | Problem | Denial | Rejection,
  requestId: string,
): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof Denial || error instanceof Rejection) {
    telemetry.refusals.inc({ code: error.code });
    return new Problem(error.code, error.message);
  }
  const { statusCode = 500, message } = error;
  if (statusCode === 413)
    return new Problem("LIMIT_EXCEEDED", `A request may have at most ${MAX_BODY_BYTES} bytes.`, [], 413);
  if (statusCode === 415)
    return new Problem("INVALID_INPUT", "Send the body with Content-Type: application/json.", [], 415);
  if (statusCode < 500) return new Problem("INVALID_INPUT", message, [], statusCode);
  log.error({ err: error, requestId }, "a request failed");
  return new Problem("INTERNAL_SERVER_ERROR", internalError(requestId).message);
}

function sendProblem(problem: Problem, { id }: FastifyRequest, reply: FastifyReply): FastifyReply {
  if (problem.status === 401) reply.header("www-authenticate", "Bearer");
  if (problem.status === 429 || problem.status === 503) reply.header("retry-after", 1);
  return reply.code(problem.status).type("application/problem+json").send(problem.bodyFor(id));
}
