import { setMaxListeners } from "node:events";
import type { FormattedExecutionResult } from "graphql";
import { request as send } from "undici";
import { MINUTE } from "../platform/runtime/clock.ts";
import type { Operation } from "../platform/transport/operation.ts";
import { RefusedError } from "./errors.ts";

const DEADLINE = 3 * MINUTE;

export interface Endpoint {
  /** The server's GraphQL URL. */
  url: string;
  token?: string;
  signal?: AbortSignal;
}

/** Sends one query or mutation. Throws a `RefusedError` for the first GraphQL error in the answer. */
export async function request<Result, Variables>(
  { url, token, signal }: Endpoint,
  operation: Operation<Result, Variables>,
  variables: Variables,
): Promise<Result> {
  // Avoids Node's warning about too many listeners, as any number of requests may share one signal.
  if (signal) setMaxListeners(0, signal);
  const { statusCode, body } = await send(url, {
    method: "POST",
    headers: { "content-type": "application/json", authorization: token ? `Bearer ${token}` : undefined },
    body: JSON.stringify({ query: operation.text, variables }),
    headersTimeout: DEADLINE,
    bodyTimeout: DEADLINE,
    signal,
  });
  const { data, errors } = ((await body.json().catch(() => null)) ?? {}) as FormattedExecutionResult<Result>;
  if (errors?.[0]) throw RefusedError.from(errors[0]);
  if (!data) throw new Error(`${url} answered with status ${statusCode}, and not in GraphQL.`);
  return data;
}
