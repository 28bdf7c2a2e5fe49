import { pipeline, Readable } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { OperatorError } from "../../../platform/errors/operator-error.ts";
import { linesOf, lineTooLong, MAX_LINE_CHARACTERS, type Text } from "../decode.ts";
import { type Cell, isFilled, type Reading } from "./format.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const BATCH_SIZE = 500;

/** Matches the header of the Open Food Facts dump. That file uses no quoting, and some names begin with a quote. */
const UNQUOTED = /^code\turl\t.*\tcreated_datetime\t/;

/** One reading for each possible separator. `findHeader` picks the reading that fits. */
export function delimitedReadings(text: Text): Reading[] {
  return [
    ...SEPARATORS.map((separator) => ({ records: () => separated(text, separator) })),
    { records: () => aligned(text), exactWidth: true },
  ];
}

async function* separated(text: Text, delimiter: string): AsyncGenerator<Cell[][]> {
  const parser = parse({
    delimiter,
    quote: UNQUOTED.test(text.head) ? null : '"',
    record_delimiter: ["\r\n", "\n", "\r"],
    // Allows a quote inside an unquoted value, such as the inch mark in `55" TV`.
    relax_quotes: true,
    relax_column_count: true,
    ltrim: text.head.includes(`${delimiter} `),
    skip_empty_lines: true,
    max_record_size: MAX_LINE_CHARACTERS,
  });
  let batch: Cell[][] = [];
  try {
    for await (const record of pipeline(Readable.from(text.chunks()), parser, () => undefined)) {
      if (isFilled(record as string[]) && batch.push(record as string[]) === BATCH_SIZE) {
        yield batch;
        batch = [];
      }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === "CSV_MAX_RECORD_SIZE") throw lineTooLong();
    if (error.code === "CSV_QUOTE_NOT_CLOSED")
      throw new OperatorError(`A quote in row ${error.records} or so is never closed. Is the file cut off?`);
    throw new OperatorError(`The file is not well-formed CSV. ${error.message}.`);
  }
  yield batch;
}

/** Reads columns that are aligned with spaces, as in old printed reports. */
async function* aligned(text: Text): AsyncGenerator<Cell[][]> {
  for await (const lines of linesOf(text)) yield lines.map((line) => line.trim().split(/\s+/)).filter(isFilled);
}
