import type { FormattedExecutionResult } from "graphql";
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
  signal?.throwIfAborted();
  // `AbortSignal.any` would leave a trace of every request on a signal that lives long.
  const call = new AbortController();
  const abort = (): void => call.abort(signal?.reason ?? new Error(`${url} did not answer in time.`));
  const deadline = setTimeout(abort, DEADLINE);
  signal?.addEventListener("abort", abort);
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify({ query: operation.text, variables }),
      redirect: "error",
      signal: call.signal,
    });
    const { data, errors } = (await response.json().catch(() => ({}))) as FormattedExecutionResult<Result>;
    if (errors?.[0]) throw RefusedError.from(errors[0]);
    if (!data) throw new Error(`${url} answered with status ${response.status}, and not in GraphQL.`);
    return data;
  } finally {
    clearTimeout(deadline);
    signal?.removeEventListener("abort", abort);
  }
}
