import type { FormattedExecutionResult } from "graphql";
import { Pool } from "undici";
import { RefusedError } from "../client/index.ts";
import type { StopList } from "../platform/runtime/tasks.ts";
import type { Operation } from "../platform/transport/operation.ts";

export type Call = <Result, Variables>(
  operation: Operation<Result, Variables>,
  variables: Variables,
  token?: string,
) => Promise<Result>;

/**
 * A GraphQL client that uses as little CPU as possible, because the load generator shares its cores with the server.
 */
export function httpClientFor(parts: StopList, url: string): Call {
  const pool = new Pool(new URL(url).origin, { connections: 128 });
  parts.add({ stop: () => pool.destroy() });
  return async <Result, Variables>(operation: Operation<Result, Variables>, variables: Variables, token?: string) => {
    const text = await new Promise<string>((resolve, reject) => {
      const chunks: Buffer[] = [];
      const headers = { "content-type": "application/json", authorization: token && `Bearer ${token}` };
      pool.dispatch(
        { path: "/graphql", method: "POST", headers, body: JSON.stringify({ query: operation.text, variables }) },
        {
          onRequestStart: () => undefined,
          onResponseData: (_, chunk) => void chunks.push(chunk),
          onResponseEnd: () => resolve(Buffer.concat(chunks).toString()),
          onResponseError: (_, error) => reject(error),
        },
      );
    });
    const { data, errors } = JSON.parse(text) as FormattedExecutionResult<Result>;
    if (!data || errors?.[0]) throw RefusedError.from(errors?.[0] ?? { message: text });
    return data;
  };
}
