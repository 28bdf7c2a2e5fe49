import { CsvError, parse } from "csv-parse/sync";
import { OperatorError } from "../../platform/errors/operator-error.ts";

const SEPARATORS = [",", ";", "\t", "|"];
/** How many rows a title and notes may take above the header. */
const MAX_PREAMBLE_ROWS = 30;
const MAX_ROW_CHARACTERS = 1_000_000;

export interface Columns<Field extends string> {
  /** The headers that each field goes by, the most telling first. */
  headers: Record<Field, readonly string[]>;
  required: readonly Field[];
  /** The operator's word on which header is which field. */
  map: Partial<Record<Field, string>>;
}

export interface TableRow<Field extends string> {
  /** Counts data rows from 1. */
  row: number;
  /** Trimmed. A field that the file has no column for is empty. */
  cells: Record<Field, string>;
  /** It has values beyond the header's last column, so its cells may have shifted. */
  overlong: boolean;
}

export interface Table<Field extends string> {
  rows: TableRow<Field>[];
  /** The fields that the file has no column for. */
  missing: Field[];
}

/** Reads delimited text. The separator and the header row are those with which the required columns are found. */
export function readTable<Field extends string>(text: string, columns: Columns<Field>): Table<Field> {
  const fields = Object.keys(columns.headers) as Field[];
  const { separator, headerIndex } = findHeader(text, columns);
  const [header = [], ...records] = parseRecords(text, separator).slice(headerIndex);
  const positions = new Map(fields.map((field) => [field, positionOf(field, header, columns)]));

  for (const [field, position] of positions) {
    const twin = header.findLastIndex((name) => position >= 0 && fold(name) === fold(header[position] ?? ""));
    if (twin !== position)
      throw new OperatorError(`Two columns are headed "${header[position]}". Rename the one that is not the ${field}.`);
  }

  const rows = records
    // Exports that were joined end to end repeat their header.
    .filter((record) => record.join().replace(/^\uFEFF/, "") !== header.join())
    .map((record, index) => ({
      row: index + 1,
      cells: Object.fromEntries(
        fields.map((field) => [field, record[positions.get(field) ?? -1]?.trim() ?? ""]),
      ) as Record<Field, string>,
      overlong: record.slice(header.length).some((cell) => cell.trim() !== ""),
    }));
  return { rows, missing: fields.filter((field) => positions.get(field) === -1) };
}

function findHeader<Field extends string>(
  text: string,
  columns: Columns<Field>,
): { separator: string; headerIndex: number } {
  const needed = [...new Set([...columns.required, ...(Object.keys(columns.map) as Field[])])];
  let closest = { lacking: needed, header: [] as string[] };
  let unreadable: unknown;

  for (const separator of SEPARATORS) {
    try {
      for (const [headerIndex, header] of parseRecords(text, separator, MAX_PREAMBLE_ROWS).entries()) {
        const lacking = needed.filter((field) => positionOf(field, header, columns) === -1);
        if (lacking.length === 0) return { separator, headerIndex };
        const closer = lacking.length < closest.lacking.length;
        if (
          closer ||
          (headerIndex === 0 && lacking.length === closest.lacking.length && header.length > closest.header.length)
        ) {
          closest = { lacking, header };
        }
      }
    } catch (error) {
      unreadable ??= error;
    }
  }
  if (unreadable && closest.lacking.length === needed.length) throw unreadable;
  if (closest.header.length === 0) throw new OperatorError("The file is empty.");

  const [field] = closest.lacking as [Field];
  const seen = closest.header
    .slice(0, 12)
    .map((name) => `"${name.slice(0, 40)}"`)
    .join(", ");
  const wanted = columns.map[field];
  if (wanted) throw new OperatorError(`No column is headed "${wanted}". The header has ${seen}.`);
  throw new OperatorError(
    `No column looks like the ${field}. The header has ${seen}. Name it with --map ${field}=HEADER.`,
  );
}

function positionOf<Field extends string>(field: Field, header: string[], { headers, map }: Columns<Field>): number {
  const given = map[field];
  const folded = header.map(fold);
  if (given !== undefined) return folded.indexOf(fold(given));
  const claimed = Object.values<string | undefined>(map).map((name) => fold(name ?? ""));
  const guesses = headers[field].map(fold).filter((name) => !claimed.includes(name));
  return guesses.map((name) => folded.indexOf(name)).find((position) => position >= 0) ?? -1;
}

/** `Product name`, `product_name` and `PRODUCT-NAME ` are one header. */
function fold(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

function parseRecords(text: string, delimiter: string, to?: number): string[][] {
  try {
    return parse(text, {
      delimiter,
      to,
      record_delimiter: ["\r\n", "\n", "\r"],
      // An inch mark in an unquoted name is no quote.
      relax_quotes: true,
      relax_column_count: true,
      ltrim: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
      max_record_size: MAX_ROW_CHARACTERS,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === "CSV_MAX_RECORD_SIZE")
      throw new OperatorError(`Line ${error.lines} is over ${MAX_ROW_CHARACTERS} characters long.`);
    if (error.code === "CSV_QUOTE_NOT_CLOSED") {
      throw new OperatorError(`A quote in row ${error.records} or so is never closed. Is the file cut off?`);
    }
    throw new OperatorError(`The file is not well-formed CSV. ${error.message}.`);
  }
}
