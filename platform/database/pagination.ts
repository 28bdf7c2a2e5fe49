import { Refusal } from "../errors/refusal.ts";

export const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 200;

export interface PageArguments {
  first?: number | null;
  after?: string | null;
}

/**
 * The part of `PageInfo` that a resolver gives. platform/subgraph/sealed-cursors.ts adds the rest.
 * @public The generated resolver types import it.
 */
export interface PageEnd {
  hasNextPage: boolean;
  endCursor: string | null;
}

export interface Connection<Node> {
  nodes: Node[];
  edges: { cursor: string; node: Node }[];
  pageInfo: PageEnd;
}

/**
 * Reads one page of a Prisma query, with keyset pagination. `find` must spread its argument into a `findMany`. That
 * query must be ordered last by `key`, the model's unique column.
 */
export async function paginate<Key extends string, Node extends Record<Key, string>>(
  { first, after }: PageArguments,
  key: Key,
  find: (page: { take: number; cursor?: Record<Key, string> }) => Promise<Node[]>,
): Promise<Connection<Node>> {
  const size = pageSize(first);
  const afterKey = after ? decodeCursor(after) : undefined;

  // Prisma returns the cursor's own row first, unless that row has since left the list. So two extra rows are read: one
  // in case the cursor's row is there, and one to tell whether there is a next page.
  const cursor = afterKey === undefined ? {} : { cursor: { [key]: afterKey } as Record<Key, string> };
  const rows = (await find({ take: size + 2, ...cursor })).filter((row) => row[key] !== afterKey);
  const nodes = rows.slice(0, size);
  const edges = nodes.map((node) => ({ node, cursor: Buffer.from(node[key]).toString("base64url") }));
  return { nodes, edges, pageInfo: { hasNextPage: rows.length > size, endCursor: edges.at(-1)?.cursor ?? null } };
}

export function pageSize(first: number | null | undefined): number {
  const size = first ?? DEFAULT_PAGE_SIZE;
  if (size < 0 || size > MAX_PAGE_SIZE) throw new Refusal("INVALID_INPUT", `first must be from 0 to ${MAX_PAGE_SIZE}.`);
  return size;
}

function decodeCursor(cursor: string): string {
  const key = Buffer.from(cursor, "base64url").toString();
  if (key.includes("\0") || Buffer.from(key).toString("base64url") !== cursor) throw invalidCursor();
  return key;
}

export const invalidCursor = (): Refusal => new Refusal("CURSOR_INVALID", "This cursor is not from this list.");
