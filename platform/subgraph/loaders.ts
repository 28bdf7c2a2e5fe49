import DataLoader from "dataloader";

/** Batches the look-ups of one request into one query. A key that has no row gives null. */
export function byKey<Row>(
  keyOf: (row: Row) => string,
  find: (keys: string[]) => Promise<Row[]>,
): DataLoader<string, Row | null> {
  return new DataLoader(async (keys) => {
    const rows = new Map((await find([...keys])).map((row) => [keyOf(row), row]));
    return keys.map((key) => rows.get(key) ?? null);
  }, UNCACHED);
}

/** Like `byKey`, where a key has any number of rows. They keep the query's order. */
export function groupedBy<Row>(
  keyOf: (row: Row) => string | null,
  find: (keys: string[]) => Promise<Row[]>,
): DataLoader<string, Row[]> {
  return new DataLoader(async (keys) => {
    const groups = new Map<string | null, Row[]>(keys.map((key) => [key, []]));
    for (const row of await find([...keys])) groups.get(keyOf(row))?.push(row);
    return keys.map((key) => groups.get(key) ?? []);
  }, UNCACHED);
}

/** A request may hold several mutations, and each must see what the one before it changed. */
const UNCACHED = { cache: false };

/** For a row that a foreign key promises. */
export async function certain<Row>(row: Promise<Row | null>): Promise<Row> {
  const value = await row;
  if (value === null) throw new Error("A row that another refers to is missing.");
  return value;
}
