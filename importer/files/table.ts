import { OperatorError } from "../../platform/errors/operator-error.ts";
import { openSource, type Source } from "./bytes.ts";
import { openText } from "./decode.ts";
import { delimitedReadings } from "./formats/delimited.ts";
import { feedItems } from "./formats/feed.ts";
import type { Cell, Reading } from "./formats/format.ts";
import { jsonLines } from "./formats/json-lines.ts";
import { keyedReading } from "./formats/keyed.ts";
import { vCards } from "./formats/vcard.ts";
import { workbookReadings } from "./formats/workbook.ts";
import { type Columns, findHeader, noColumnFor } from "./header.ts";

export interface TableRow<Field extends string> {
  /** Counts data rows from 1. */
  row: number;
  /** The trimmed value of each field. It is an empty string if the field has no column. */
  cells: Record<Field, Cell>;
  /** The row's original cells. */
  record: Cell[];
  /** True if the cells do not line up with the header, so that values may be in the wrong columns. */
  misaligned: boolean;
}

export interface Table<Field extends string> {
  source: Source;
  header: string[];
  /** The header of each field that has a column. */
  columns: Partial<Record<Field, string>>;
  epoch: string | undefined;
  notices: string[];
  /** Throws if any of these fields has no column. */
  require(fields: readonly Field[], hint: string): void;
  /** Yields the rows in batches. Each call starts again from the first row. */
  rows(): AsyncGenerator<TableRow<Field>[]>;
}

/** Opens a file as a table. The format is detected from the file's contents, not from its name. */
export async function openTable<Field extends string>(path: string, columns: Columns<Field>): Promise<Table<Field>> {
  const source = await openSource(path);
  const { readings, notices } = await readingsOf(source);
  const { reading, names, offset, positions } = await findHeader(readings, columns);
  const fields = Object.keys(columns.headers) as Field[];

  async function* rows(): AsyncGenerator<TableRow<Field>[]> {
    let seen = 0;
    let row = 0;
    // Skips the rows up to the header, and repeats of the header, which occur when exports are concatenated.
    const isData = (record: Cell[]): boolean =>
      ++seen > offset + 1 && names.some((name, at) => String(record[at] ?? "").trim() !== name);
    for await (const batch of reading.records()) {
      yield batch.filter(isData).map((record) => {
        const cells = {} as Record<Field, Cell>;
        for (const field of fields) cells[field] = tidied(record[positions[field] ?? -1] ?? "");
        const misaligned = reading.exactWidth
          ? record.length !== names.length
          : record.slice(names.length).some((cell) => tidied(cell) !== "");
        return { row: ++row, cells, record, misaligned };
      });
    }
  }

  function require(needed: readonly Field[], hint: string): void {
    const lacking = needed.find((field) => positions[field] === undefined);
    if (lacking) throw noColumnFor(lacking, names, hint);
  }

  const headed = fields.flatMap((field) => (positions[field] === undefined ? [] : [[field, names[positions[field]]]]));
  return { source, header: names, columns: Object.fromEntries(headed), epoch: reading.epoch, notices, rows, require };
}

function tidied(cell: Cell): Cell {
  if (typeof cell === "number") return cell;
  // Remove the invisible characters that come with text pasted from a web page.
  return (
    /[^\p{ASCII}]/u.test(cell) ? cell.normalize().replace(/[\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]/g, "") : cell
  ).trim();
}

async function readingsOf(source: Source): Promise<{ readings: Reading[]; notices: string[] }> {
  // An xlsx workbook starts with the signature of a zip archive.
  if (source.head.subarray(0, 2).toString() === "PK" && source.head[2] === 3)
    return { readings: await workbookReadings(source), notices: [] };
  const text = await openText(source);
  const { head, notices } = text;
  if (/^\s*\[\s*[{\]]/.test(head))
    throw new OperatorError("The file is one JSON array. Save it as JSON Lines, with an object on each line.");
  if (/^\s*\{\s*["}]/.test(head)) return { readings: [await keyedReading(() => jsonLines(text))], notices };
  if (/^\s*BEGIN:VCARD/i.test(head)) return { readings: [await keyedReading(() => vCards(text))], notices };
  if (!/^\s*<[?!\w]/.test(head)) return { readings: delimitedReadings(text), notices };
  const feed = await keyedReading(() => feedItems(text));
  if ((await feed.records().next()).value?.length) return { readings: [feed], notices };
  throw new OperatorError("The XML is no product feed: it has no item or entry.");
}
