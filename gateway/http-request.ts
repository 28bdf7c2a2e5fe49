// Reads what an HTTP request asks for. Apollo Server reports a malformed request, so nothing here refuses one.
import type { HTTPGraphQLRequest } from "@apollo/server";
import type { FastifyRequest } from "fastify";
import { getOperationAST, type OperationTypeNode, parse } from "graphql";
import Negotiator from "negotiator";
import { type SubgraphRequest, subgraphRequest } from "../platform/transport/subgraph.ts";
import { type StreamFormat, streamFormatFor } from "./http-streams.ts";

export const GRAPHQL_RESPONSE = "application/graphql-response+json";
const JSON_TYPES = ["application/json", GRAPHQL_RESPONSE];
const STREAM_TYPES = ["text/event-stream", "multipart/mixed"];

/** As many as a document may have. */
const MAX_TOKENS = 10_000;

/** A request's parameters, none of which has been checked. */
export type RequestParameters = Partial<Record<"query" | "operationName" | "variables" | "extensions", unknown>>;

/** The two places that parameters can be in: the body of a POST, and the URL of a GET. */
export type Payload = Pick<HTTPGraphQLRequest, "method" | "search" | "body">;

export function payloadOf({ method, url, body }: FastifyRequest): Payload {
  const start = url.indexOf("?");
  return { method, search: start < 0 ? "" : url.slice(start), body };
}

export function parametersOf({ method, search, body }: Payload): RequestParameters {
  if (method === "POST") return typeof body === "object" && body !== null ? body : {};
  const parameters = new URLSearchParams(search);
  function read(name: string): unknown {
    const values = parameters.getAll(name);
    return values.length > 1 ? values : values[0];
  }
  return {
    query: read("query"),
    operationName: read("operationName"),
    variables: fromJson(read("variables")),
    extensions: fromJson(read("extensions")),
  };
}

function fromJson(value: unknown): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

/** New values for some parameters. Null removes one. */
export type Changes = Partial<Record<keyof RequestParameters, string | null>>;

export function changed(payload: Payload, changes: Changes): Payload {
  const entries = Object.entries(changes);
  if (entries.length === 0) return payload;
  if (payload.method === "POST") return { ...payload, body: { ...(payload.body as object), ...changes } };
  const parameters = new URLSearchParams(payload.search);
  for (const [name, value] of entries) {
    if (value === null) parameters.delete(name);
    else parameters.set(name, value);
  }
  return { ...payload, search: `?${parameters}` };
}

/**
 * The operation and the format, if the answer is to be a stream. A subscription gets one if the client accepts it.
 * Another operation gets one only if the client prefers it to JSON: urql, for one, accepts both on every request.
 */
export function streamFor(
  method: string,
  accept: string | undefined,
  parameters: RequestParameters,
): { format: StreamFormat; operation: SubgraphRequest } | null {
  const format = streamFormatFor(accept);
  const operation = format && subgraphRequest.safeParse(parameters).data;
  if (!format || !operation || (method !== "GET" && method !== "POST")) return null;
  if (prefersJson(accept)) {
    // Most requests end at the first test, without being parsed.
    const isSubscription = operation.query.includes("subscription") && typeOf(operation) === "subscription";
    return isSubscription ? { format, operation } : null;
  }
  if (method === "POST") return { format, operation };
  // A GET must change nothing. A mutation, and whatever cannot be read here, is left for Apollo Server to refuse.
  const type = typeOf(operation);
  return type === "query" || type === "subscription" ? { format, operation } : null;
}

/** The `Accept` header for Apollo Server. A client that asked for a stream gets its refusal as JSON, with a 4xx. */
export function acceptForJson(accept: string | undefined): string | undefined {
  return streamFormatFor(accept) && !prefersJson(accept) ? GRAPHQL_RESPONSE : accept;
}

function prefersJson(accept: string | undefined): boolean {
  const accepted = new Negotiator({ headers: { accept } }).mediaTypes().map((type) => type.toLowerCase());
  return JSON_TYPES.includes(accepted.find((type) => JSON_TYPES.includes(type) || STREAM_TYPES.includes(type)) ?? "");
}

function typeOf({ query, operationName }: SubgraphRequest): OperationTypeNode | undefined {
  try {
    return getOperationAST(parse(query, { noLocation: true, maxTokens: MAX_TOKENS }), operationName)?.operation;
  } catch {
    return undefined;
  }
}
