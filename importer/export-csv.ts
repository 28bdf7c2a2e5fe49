import type { Endpoint } from "../client/index.ts";
import { type Cell, toCsv } from "../platform/files/csv.ts";
import type { AnyKind } from "./kinds/kind.ts";

const ROWS_AT_ONCE = 200;

/**
 * Exports all records of a kind as CSV that can be imported again. The byte-order mark tells Excel that it is UTF-8.
 */
export async function* csvOf(kind: AnyKind, endpoint: Endpoint): AsyncGenerator<string> {
  let rows: Cell[][] = [];
  let byteOrderMark = "\uFEFF";
  for await (const row of kind.exported(endpoint)) {
    if (rows.push(row) < ROWS_AT_ONCE) continue;
    yield byteOrderMark + toCsv(rows);
    rows = [];
    byteOrderMark = "";
  }
  yield byteOrderMark + toCsv(rows);
}
