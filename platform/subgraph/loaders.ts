// A loader turns many single reads into one statement. Each feature defines its own, in its `loaders.ts`.
import { batched } from "../runtime/batch.ts";

/** A request's runtime is a copy of the subgraph's that differs only in `peers`. So `db` tells which subgraph it is of. */
type Shared<Runtime> = Omit<Runtime, "peers">;

/** A value that each running subgraph makes once, on first use, and that all its requests share. */
export function singleton<Runtime extends { db: object }, Value>(
  make: (runtime: Shared<Runtime>) => Value,
): (runtime: Runtime) => Value {
  const values = new WeakMap<object, Value>();
  return (runtime) => {
    if (!values.has(runtime.db)) values.set(runtime.db, make(runtime));
    return values.get(runtime.db) as Value;
  };
}

/** A loader whose batches all requests share. It must not depend on the caller, and must cache nothing. */
export function sharedLoader<Runtime extends { db: object }, Key, Value>(
  make: (runtime: Shared<Runtime>) => (key: Key) => Promise<Value>,
): (runtime: Runtime, key: Key) => Promise<Value> {
  const loaderOf = singleton<Runtime, (key: Key) => Promise<Value>>(make);
  return (runtime, key) => loaderOf(runtime)(key);
}

/** A value that each request makes once, on first use. It may depend on the caller. */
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

/** For a statement that answers each of a list of questions with at most one row, which has the question's `place`, from 1. */
export function byPlace<Question, Row>(
  find: (questionsJson: string) => PromiseLike<(Row & { place: number })[]>,
): (question: Question) => Promise<Row | undefined> {
  return batched(async (questions: Question[]) => {
    const rows = new Map(
      (await find(JSON.stringify(questions.map((question, at) => ({ ...question, place: at + 1 }))))).map((row) => [
        row.place,
        row,
      ]),
    );
    return questions.map((_, at) => rows.get(at + 1));
  });
}

/** One read for all who ask at the same time. */
export function coalesced<Value>(read: () => PromiseLike<Value>): () => Promise<Value> {
  const load = batched(async (callers: null[]) => Array<Value>(callers.length).fill(await read()));
  return () => load(null);
}

/** For a row that a foreign key promises. */
export async function required<Row>(row: Promise<Row | null>): Promise<Row> {
  const value = await row;
  if (value === null) throw new Error("A row that another refers to is missing.");
  return value;
}
