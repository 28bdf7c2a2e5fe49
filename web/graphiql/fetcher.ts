import type { GraphiQLProps } from "graphiql";
import { type ExecutionResult, getOperationAST, parse } from "graphql";
import { createClient } from "graphql-ws";

type Fetcher = NonNullable<GraphiQLProps["fetcher"]>;
type Params = Parameters<Fetcher>[0];

/**
 * Sends subscriptions over a WebSocket, and other operations by POST. An authorization header in the editor overrides
 * `token`.
 */
export function createFetcher(token: () => string | undefined): Fetcher {
  return (params, options) => {
    const headers = new Headers(options?.headers as Record<string, string> | undefined);
    const chosen = token();
    if (chosen && !headers.has("authorization")) headers.set("authorization", `Bearer ${chosen}`);

    if (isSubscription(params)) {
      const url = `${location.origin.replace(/^http/, "ws")}/graphql`;
      const client = createClient({ url, connectionParams: { authorization: headers.get("authorization") } });
      return client.iterate(params) as AsyncIterable<ExecutionResult>;
    }
    headers.set("content-type", "application/json");
    return fetch("/graphql", { method: "POST", headers, body: JSON.stringify(params) }).then((response) =>
      response.json(),
    );
  };
}

function isSubscription({ query, operationName }: Params): boolean {
  try {
    return getOperationAST(parse(query), operationName)?.operation === "subscription";
  } catch {
    return false;
  }
}
