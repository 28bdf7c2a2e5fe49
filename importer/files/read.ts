// Reads a file for an import. It opens the file as a table, detects the decimal mark and date order of its columns, and
// then turns each row into either a value or a rejection.
import { Refusal } from "../../platform/errors/refusal.ts";
import { type DateOrder, dateOrderOf } from "../../platform/input/dates.ts";
import { type AmountFormat, currencyInHeader, type DecimalMark, decimalMarkIn } from "./amounts.ts";
import { type TimeFormat, withoutTimeOfDay } from "./dates.ts";
import type { Cell } from "./formats/format.ts";
import type { Columns } from "./header.ts";
import { RowProblem } from "./row-problem.ts";
import { openTable, type Table, type TableRow } from "./table.ts";
import { readBarcode, readId } from "./values.ts";

export interface ReadOptions {
  map?: Record<string, string>;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  timeZone?: string;
  currency?: string;
  /** The currency for prices that name none, if `currency` is not given. */
  assumedCurrency?: string;
  /** Keeps products that have only a SKU. */
  allowNoBarcode?: boolean;
  /** The systems that people agreed to share their data with. It is used for rows that name no system. */
  releasedTo?: string;
}

/** The columns of one kind of file, and how to read its rows. */
export interface Shape<Field extends string, Row> extends Omit<Columns<Field>, "map"> {
  /** The fields whose decimal mark is detected from the whole column. */
  numbers?: readonly Field[];
  /** The fields whose order of day and month is detected from the whole column. */
  dates?: readonly Field[];
  /** Optional fields. The user gets a notice if one of them has no column. */
  expected?: readonly Field[];
  /** Returns the function that reads each row. That function returns null to skip a row that holds no record. */
  reader(file: FileContext<Field>): (row: TableRow<Field>) => Row | null;
}

export interface Rejection {
  row: number;
  code: string;
  message: string;
  /** The row's original cells. */
  record: Cell[];
}

export interface Batch<Row> {
  rows: { row: number; value: Row; record: Cell[] }[];
  rejected: Rejection[];
  /** From 0 to 1. */
  progress: number;
}

export interface OpenFile<Row> extends Pick<Table<string>, "header" | "columns"> {
  /** Can be iterated only once. */
  batches: AsyncGenerator<Batch<Row>>;
  /** Messages for the user about what was assumed, and about what has been fixed in the rows read so far. */
  notices(): string[];
}

export async function openFile<Field extends string, Row>(
  path: string,
  shape: Shape<Field, Row>,
  options: ReadOptions,
): Promise<OpenFile<Row>> {
  const table = await openTable(path, { ...shape, map: (options.map ?? {}) as Columns<Field>["map"] });
  const file = await FileContext.of(table, shape, options);
  const read = shape.reader(file);

  async function* batches(): AsyncGenerator<Batch<Row>> {
    for await (const rows of table.rows()) {
      const batch: Batch<Row> = { rows: [], rejected: [], progress: table.source.progress };
      for (const each of rows) {
        const { row, record } = each;
        try {
          if (each.misaligned)
            throw new RowProblem(
              "CELLS_MISALIGNED",
              "The row's cells do not line up with the header. Is a separator in a value unquoted?",
            );
          const value = read(each);
          if (value !== null) batch.rows.push({ row, value, record });
        } catch (error) {
          if (!(error instanceof RowProblem || error instanceof Refusal)) throw error;
          batch.rejected.push({ row, code: error.code, message: error.message, record });
        }
      }
      yield batch;
    }
  }

  const missing = (shape.expected ?? []).filter((field) => !table.columns[field] && options.map?.[field] === undefined);
  const missingNotices = missing.map(
    (field) => `No column looks like the ${field}. If there is one, name it with --map ${field}=HEADER.`,
  );
  return {
    header: table.header,
    columns: table.columns,
    batches: batches(),
    notices: () => [...table.notices, ...missingNotices, ...file.fixNotices()],
  };
}

/** The state of reading one file: its decimal marks and date orders, the keys seen so far, and the fixes made. */
export class FileContext<Field extends string> {
  readonly table: Table<Field>;
  readonly options: ReadOptions;
  /** For each column, how many cells show each decimal mark or date order. */
  readonly #votes = new Map<string, number>();
  readonly #fixes = new Map<string, { count: number; first: number }>();
  readonly #firstRows = new Map<string | number, number>();
  #numbers: readonly Field[] = [];

  /** Makes an extra pass through the file if a decimal mark or a date order has to be detected. */
  static async of<Field extends string>(
    table: Table<Field>,
    { numbers = [], dates = [] }: Pick<Shape<Field, unknown>, "numbers" | "dates">,
    options: ReadOptions,
  ): Promise<FileContext<Field>> {
    const file = new FileContext(table, options);
    const present = (fields: readonly Field[]): Field[] => fields.filter((field) => table.columns[field]);
    const numberFields = options.decimal ? [] : present(numbers);
    const dateFields = options.dateOrder ? [] : present(dates);
    file.#numbers = numberFields;
    if (numberFields.length + dateFields.length === 0) return file;
    for await (const rows of table.rows()) {
      for (const { cells } of rows.filter(({ misaligned }) => !misaligned)) {
        for (const field of numberFields) file.#vote(field, decimalMarkIn(cells[field]));
        for (const field of dateFields) file.#vote(field, dateOrderOf(withoutTimeOfDay(cells[field])));
      }
    }
    return file;
  }

  private constructor(table: Table<Field>, options: ReadOptions) {
    this.table = table;
    this.options = options;
  }

  /**
   * The decimal mark that most cells in the column use. If no cell shows one, it is the mark from the options, or else
   * the mark that all other number columns agree on.
   */
  markOf(field: Field): DecimalMark | undefined {
    const points = this.#count([field], ".");
    const commas = this.#count([field], ",");
    if (points + commas > 0) return points >= commas ? "." : ",";
    return this.options.decimal ?? this.#unanimous(this.#numbers, [".", ","]);
  }

  amountFormat(field: Field, currency: Cell): AmountFormat {
    const stated = String(currency) || currencyInHeader(this.table.columns[field]) || this.options.currency;
    return { mark: this.markOf(field), stated, assumed: this.options.assumedCurrency };
  }

  /** If a column has dates in both orders, no order is chosen, and its ambiguous dates are rejected. */
  timeFormat(field: Field): TimeFormat {
    const { dateOrder, timeZone = "UTC" } = this.options;
    return { order: dateOrder ?? this.#unanimous([field], ["dmy", "mdy"]), timeZone, epoch: this.table.epoch };
  }

  /** Reads a barcode, and counts any fix for the notices. */
  barcode(cell: Cell, row: number): string {
    const { gtin, fixed } = readBarcode(cell);
    if (fixed) {
      const { count, first } = this.#fixes.get(fixed) ?? { count: 0, first: row };
      this.#fixes.set(fixed, { count: count + 1, first });
    }
    return gtin;
  }

  /** Reads a required id. Rejects the row if the id is missing. */
  requiredId(cell: Cell, what: string): string {
    const id = readId(cell);
    if (id) return id;
    throw new RowProblem("ID_MISSING", `The row has no ${what}.`);
  }

  /** Rejects the row if an earlier row had the same key. A key may be a number, which takes less memory. */
  requireUnique(key: string | number, row: number, what: string, code = "DUPLICATE_ROW"): void {
    const first = this.#firstRows.get(key) ?? row;
    if (first !== row) throw new RowProblem(code, `Rows ${first} and ${row} both have ${what}.`);
    this.#firstRows.set(key, row);
  }

  fixNotices(): string[] {
    return [...this.#fixes].map(([fix, { count, first }]) =>
      fix === "zeros"
        ? `Leading zeros were restored in ${count} barcodes, the first in row ${first}.`
        : `${count} barcodes were read as UPC-E, the first in row ${first}.`,
    );
  }

  #vote(field: Field, choice: string | undefined): void {
    if (choice) this.#votes.set(field + choice, this.#count([field], choice) + 1);
  }

  #count(fields: readonly Field[], choice: string): number {
    return fields.reduce((total, field) => total + (this.#votes.get(field + choice) ?? 0), 0);
  }

  #unanimous<Choice extends string>(fields: readonly Field[], choices: readonly Choice[]): Choice | undefined {
    const [only, other] = choices.filter((choice) => this.#count(fields, choice) > 0);
    return other ? undefined : only;
  }
}
