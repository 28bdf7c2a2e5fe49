/** A cell is a number only if the file format stores it as a number. Its decimal mark is then not in doubt. */
export type Cell = string | number;

/** One possible way to read a file as rows, such as with one separator or from one sheet. */
export interface Reading {
  /** Yields the rows in batches, and skips empty rows. */
  records(): AsyncGenerator<Cell[][]>;
  /** The day from which a spreadsheet counts its dates. */
  epoch?: string;
  /** True if each row must have as many cells as the header, because a missing cell would shift the others. */
  exactWidth?: boolean;
}

export const isFilled = (record: readonly Cell[]): boolean =>
  record.some((cell) => typeof cell === "number" || cell.trim() !== "");
