import fastifyCors, { type FastifyCorsOptions } from "@fastify/cors";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { REQUEST_ID_HEADER } from "../platform/transport/wire.ts";
import { GRAPHQL_PATH } from "./http.ts";
import { POS_PATH } from "./pos/openapi.ts";

/** Chromium keeps the answer to a preflight request no longer than this. */
const PREFLIGHT_SECONDS = 7200;

/**
 * Lets pages on the given origins call the GraphQL API and the till's REST API. They may send any header, and cookies
 * are not allowed: the only credential is a bearer token, which a page must already have.
 */
export async function allowOrigins(app: FastifyInstance, origins: readonly string[]): Promise<void> {
  if (origins.length === 0) return;
  const allowed: FastifyCorsOptions = {
    origin: [...origins],
    methods: ["GET", "POST"],
    exposedHeaders: [REQUEST_ID_HEADER, "retry-after", "www-authenticate"],
    maxAge: PREFLIGHT_SECONDS,
  };
  await app.register(fastifyCors, {
    delegator: (request, done) => done(null, isApi(request) ? allowed : { origin: false }),
  });
}

/** Other routes stay closed to other origins. The demo's routes, for one, give a token to whoever asks. */
function isApi({ url }: FastifyRequest): boolean {
  return url.split("?", 1)[0] === GRAPHQL_PATH || url.startsWith(`${POS_PATH}/`);
}
