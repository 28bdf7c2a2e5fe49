// Helpers for Aislewise's own commands that call the API. They are not part of the SDK's exports.
import { messageOf, OperatorError } from "../platform/errors/operator-error.ts";
import type { Operation } from "../platform/transport/operation.ts";
import type { Endpoint } from "./index.ts";
import { RefusedError, request } from "./index.ts";

export function send<Result, Variables>(
  endpoint: Endpoint,
  operation: Operation<Result, Variables>,
  variables: Variables,
): Promise<Result> {
  return explainConnectionFailure(endpoint.url, request(endpoint, operation, variables));
}

/** Turns any error but a refusal into an `OperatorError`: the server is down, or the URL is not an Aislewise server. */
export async function explainConnectionFailure<T>(url: string, call: Promise<T>): Promise<T> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof RefusedError) throw error;
    const cause = error instanceof Error && error.cause ? error.cause : error;
    throw new OperatorError(`Cannot reach Aislewise at ${url}: ${messageOf(cause)}`);
  }
}

type Page<Node> = { nodes: Node[]; pageInfo: { hasNextPage: boolean; endCursor?: string | null } };

/** Yields the nodes of a connection, reading it page by page. */
export async function* eachNode<Node>(read: (after: string | null) => Promise<Page<Node>>): AsyncGenerator<Node> {
  for (let page = await read(null); ; page = await read(page.pageInfo.endCursor ?? null)) {
    yield* page.nodes;
    if (!page.pageInfo.hasNextPage) return;
  }
}

export async function allPages<Node>(read: (after: string | null) => Promise<Page<Node>>): Promise<Node[]> {
  const nodes: Node[] = [];
  for await (const node of eachNode(read)) nodes.push(node);
  return nodes;
}
