// A loader combines many single reads into one statement. Each feature defines its own loaders, in its `loaders.ts`.
import { batched } from "../runtime/batch.ts";

/**
 * Each request gets a copy of its subgraph's runtime, which differs only in `peers`. So `db` identifies the subgraph,
 * and a shared value must not use `peers`.
 */
type Shared<Runtime> = Omit<Runtime, "peers">;

/** A value that is created once for each running subgraph, on first use. All requests share it. */
export function singleton<Runtime extends { db: object }, Value>(
  make: (runtime: Shared<Runtime>) => Value,
): (runtime: Runtime) => Value {
  const values = new WeakMap<object, Value>();
  return (runtime) => {
    if (!values.has(runtime.db)) values.set(runtime.db, make(runtime));
    return values.get(runtime.db) as Value;
  };
}

/** A loader that batches reads from all requests together. It must not depend on the caller, and must not cache. */
export function sharedLoader<Runtime extends { db: object }, Key, Value>(
  make: (runtime: Shared<Runtime>) => (key: Key) => Promise<Value>,
): (runtime: Runtime, key: Key) => Promise<Value> {
  const loaderOf = singleton<Runtime, (key: Key) => Promise<Value>>(make);
  return (runtime, key) => loaderOf(runtime)(key);
}

/** A value that is created once for each request, on first use. It may depend on the caller. */
export function perRequest<Request extends { cache: Map<object, unknown> }, Value>(
  make: (request: Request) => Value,
): (request: Request) => Value {
  return (request) => {
    if (!request.cache.has(make)) request.cache.set(make, make(request));
    return request.cache.get(make) as Value;
  };
}

/** A loader that serves one request only. It may depend on the caller, and may cache. */
export function requestLoader<Request extends { cache: Map<object, unknown> }, Key, Value>(
  make: (request: Request) => (key: Key) => Promise<Value>,
): (request: Request, key: Key) => Promise<Value> {
  const loaderOf = perRequest(make);
  return (request, key) => loaderOf(request)(key);
}

/** Reads one row for each key, or null for a key that has none. */
export function byKey<Row>(
  keyOf: (row: Row) => string,
  find: (keys: string[]) => PromiseLike<Row[]>,
): (key: string) => Promise<Row | null> {
  return batched(async (keys: string[]) => {
    const rows = new Map((await find([...new Set(keys)])).map((row) => [keyOf(row), row]));
    return keys.map((key) => rows.get(key) ?? null);
  });
}

/** Reads any number of rows for each key. They keep the order of the query. */
export function groupedBy<Row>(
  keyOf: (row: Row) => string | null,
  find: (keys: string[]) => PromiseLike<Row[]>,
): (key: string) => Promise<Row[]> {
  return batched(async (keys: string[]) => {
    const groups = new Map<string | null, Row[]>(keys.map((key) => [key, []]));
    for (const row of await find([...new Set(keys)])) groups.get(keyOf(row))?.push(row);
    return keys.map((key) => groups.get(key) ?? []);
  });
}

/**
 * Batches lookups that have several parameters. `find` gets the lookups as a JSON array, in which each has a `place`:
 * its position, counted from 1. `find` returns at most one row for each lookup, with the same `place`.
 */
export function byPlace<Lookup, Row>(
  find: (lookupsJson: string) => PromiseLike<(Row & { place: number })[]>,
): (lookup: Lookup) => Promise<Row | undefined> {
  return batched(async (lookups: Lookup[]) => {
    const numbered = lookups.map((lookup, index) => ({ ...lookup, place: index + 1 }));
    const rows = await find(JSON.stringify(numbered));
    const rowsByPlace = new Map(rows.map((row) => [row.place, row]));
    return numbered.map(({ place }) => rowsByPlace.get(place));
  });
}

/** Concurrent callers share one call of `read`. Nothing is cached. */
export function coalesced<Value>(read: () => PromiseLike<Value>): () => Promise<Value> {
  const load = batched(async (callers: null[]) => Array<Value>(callers.length).fill(await read()));
  return () => load(null);
}

/** Throws if the row is missing. Use it for a row that a foreign key guarantees. */
export async function required<Row>(row: Promise<Row | null>): Promise<Row> {
  const value = await row;
  if (value === null) throw new Error("A row that another refers to is missing.");
  return value;
}
