/** A number is one that the file itself has as a number, so no decimal mark is in doubt. */
export type Cell = string | number;

/** One way of reading a file as rows: with one separator, say, or one sheet. It gives them in batches, without empty ones. */
export interface Reading {
  records(): AsyncGenerator<Cell[][]>;
  /** The day that a spreadsheet's dates count from. */
  epoch?: string;
  /** A short row has its cells in the wrong columns. */
  exactWidth?: boolean;
}

export const isFilled = (record: readonly Cell[]): boolean =>
  record.some((cell) => typeof cell === "number" || cell.trim() !== "");
