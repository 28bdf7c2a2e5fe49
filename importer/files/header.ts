// Finds a file's header row, and works out which column holds which field.
import { OperatorError } from "../../platform/errors/operator-error.ts";
import type { Cell, Reading } from "./formats/format.ts";

/** How many rows are searched for the header. A title and notes may come before it. */
const MAX_PREAMBLE_ROWS = 30;

export interface Columns<Field extends string> {
  /** The accepted headers for each field, best first. If two fields accept a header, the first field gets it. */
  headers: Record<Field, readonly string[]>;
  /** Each group lists alternatives: the file needs a column for at least one field of each group. */
  required: readonly (readonly Field[])[];
  /** The header that the user chose for a field, with --map. An empty string means that the field has no column. */
  map: Partial<Record<Field, string>>;
}

export interface Header<Field extends string> {
  reading: Reading;
  names: string[];
  /** The number of records before the header. */
  offset: number;
  positions: Partial<Record<Field, number>>;
}

/** The file is readable, but its columns could not be identified. */
export class UnknownColumns extends OperatorError {
  readonly header: string[];

  constructor(message: string, header: string[]) {
    super(message);
    this.header = header;
  }
}

/** Normalises a header, so that `Product name`, `product_name` and `PRODUCT-NAME ` are equal. */
export function normaliseHeader(header: string): string {
  // A spreadsheet writes this for a header that it mistook for a formula. It must not match "name".
  if (header === "#NAME?") return header;
  return header
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/**
 * Tries the first rows of every reading as the header. The best one lacks the fewest required columns, and then has the
 * most recognised columns. Throws if a required column is still missing.
 */
export async function findHeader<Field extends string>(
  readings: readonly Reading[],
  columns: Columns<Field>,
): Promise<Header<Field>> {
  const mapped = Object.entries(columns.map).flatMap(([field, name]) => (name ? [[field as Field]] : []));
  let best: Candidate<Field> | undefined;
  let unreadable: unknown;

  for (const reading of readings) {
    // Splitting at spaces also splits the words of a title, so it is tried only if nothing else fits.
    if (reading.exactWidth && best?.lacking.length === 0) break;
    const records = await firstRecords(reading).catch((error: unknown) => {
      unreadable ??= error;
      return [];
    });
    for (const [offset, record] of records.entries()) {
      const names = record.map((name) => String(name).trim());
      const positions = positionsIn(names, columns);
      const lacking = [...mapped, ...columns.required].filter((group) =>
        group.every((field) => positions[field] === undefined),
      );
      const recognised = Object.keys(positions).length;
      if (reading.exactWidth && (lacking.length > 0 || /[,;|]/.test(names.join("")))) continue;
      const candidate = { reading, names, offset, positions, lacking, recognised };
      if (!best || isBetter(candidate, best)) best = candidate;
    }
    // In a workbook, the first sheet that fits is used.
    if (reading.epoch && best?.lacking.length === 0) break;
  }

  if (unreadable && (!best || (best.lacking.length > 0 && best.recognised < 2))) throw unreadable;
  if (!best) throw new OperatorError("The file is empty.");
  const {
    names,
    lacking: [group],
    positions,
  } = best;
  const field = group?.[0];
  if (field && columns.map[field])
    throw new UnknownColumns(`No column is headed "${columns.map[field]}". ${describeHeader(names)}`, names);
  if (field) throw noColumnFor(field, names);
  for (const [name, position] of Object.entries<number | undefined>(positions)) {
    const duplicates = names.filter((other) => other.toLowerCase() === names[position ?? -1]?.toLowerCase());
    if (duplicates.length > 1)
      throw new OperatorError(`Two columns are headed "${duplicates[0]}". Rename the one that is not the ${name}.`);
  }
  return best;
}

interface Candidate<Field extends string> extends Header<Field> {
  /** The required groups that have no column. */
  lacking: (readonly Field[])[];
  /** The number of recognised columns. */
  recognised: number;
}

function isBetter<Field extends string>(candidate: Candidate<Field>, best: Candidate<Field>): boolean {
  if (candidate.lacking.length !== best.lacking.length) return candidate.lacking.length < best.lacking.length;
  if (candidate.recognised !== best.recognised) return candidate.recognised > best.recognised;
  // If no column is recognised, the widest row is the most useful one to show in the error.
  return candidate.recognised === 0 && candidate.names.length > best.names.length;
}

export function noColumnFor(field: string, names: string[], hint = ""): UnknownColumns {
  return new UnknownColumns(
    `No column looks like the ${field}. ${describeHeader(names)} Name it with --map ${field}=HEADER.${hint}`,
    names,
  );
}

function describeHeader(names: readonly string[]): string {
  return `The header has ${names
    .slice(0, 12)
    .map((name) => JSON.stringify(name.slice(0, 40)))
    .join(", ")}.`;
}

async function firstRecords(reading: Reading): Promise<Cell[][]> {
  let records: Cell[][] = [];
  for await (const batch of reading.records()) {
    records = [...records, ...batch.slice(0, MAX_PREAMBLE_ROWS - records.length)];
    if (records.length === MAX_PREAMBLE_ROWS) break;
  }
  return records;
}

function positionsIn<Field extends string>(
  names: readonly string[],
  { headers, map }: Columns<Field>,
): Header<Field>["positions"] {
  const positions: Header<Field>["positions"] = {};
  const fields = Object.keys(headers) as Field[];
  // Headers are matched in full first, and then without a bracketed suffix. So `Price (EUR)` is the price, unless
  // another column is headed `Price`.
  const spellings = [
    names.map(normaliseHeader),
    names.map((name) => normaliseHeader(name.replace(/\s*[([].*[)\]]$/, ""))),
  ];
  for (const field of fields) {
    const mappedHeader = map[field];
    if (!mappedHeader) continue;
    const position = names.includes(mappedHeader)
      ? names.indexOf(mappedHeader)
      : spellings[0]?.indexOf(normaliseHeader(mappedHeader));
    if (position !== -1) positions[field] = position;
  }
  for (const folded of spellings) {
    const unplaced = fields.filter((field) => map[field] === undefined && positions[field] === undefined);
    for (const field of unplaced) {
      const position = headers[field]
        .map((name) => folded.indexOf(normaliseHeader(name)))
        .find((at) => at >= 0 && !Object.values(positions).includes(at));
      if (position !== undefined) positions[field] = position;
    }
  }
  return positions;
}
