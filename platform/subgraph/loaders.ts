import { batched } from "../runtime/batch.ts";

/** Reads rows in batches. A loader knows no caller and keeps nothing, so requests can share it. */
export interface Loader<Value> {
  load(key: string): Promise<Value>;
}

/** A key that has no row gives null. */
export function byKey<Row>(
  keyOf: (row: Row) => string,
  find: (keys: string[]) => PromiseLike<Row[]>,
): Loader<Row | null> {
  const load = batched(async (keys: string[]) => {
    const rows = new Map((await find([...new Set(keys)])).map((row) => [keyOf(row), row]));
    return keys.map((key) => rows.get(key) ?? null);
  });
  return { load };
}

/** Like `byKey`, where a key has any number of rows. They keep the query's order. */
export function groupedBy<Row>(
  keyOf: (row: Row) => string | null,
  find: (keys: string[]) => PromiseLike<Row[]>,
): Loader<Row[]> {
  const load = batched(async (keys: string[]) => {
    const groups = new Map<string | null, Row[]>(keys.map((key) => [key, []]));
    for (const row of await find([...new Set(keys)])) groups.get(keyOf(row))?.push(row);
    return keys.map((key) => groups.get(key) ?? []);
  });
  return { load };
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
export function shared<Value>(read: () => PromiseLike<Value>): () => Promise<Value> {
  const load = batched(async (callers: null[]) => Array<Value>(callers.length).fill(await read()));
  return () => load(null);
}

/** For a row that a foreign key promises. */
export async function certain<Row>(row: Promise<Row | null>): Promise<Row> {
  const value = await row;
  if (value === null) throw new Error("A row that another refers to is missing.");
  return value;
}
