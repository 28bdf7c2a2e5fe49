import { stringify } from "csv-stringify/sync";

/** A number that is already written out, such as an amount of money. Unlike text, it may begin with a minus. */
export interface Figure {
  figure: string;
}

export type Cell = string | number | Figure | null | undefined;

/** What a spreadsheet would run as a formula. It passes over white space, and folds the full-width signs. */
const FORMULA = /^(?:[\t\r]|'*\s*[=+\-@＝＋－＠])/;

/** Writes rows as CSV. Text that a spreadsheet would take for a formula gets an apostrophe before it. */
export function toCsv(rows: readonly (readonly Cell[])[]): string {
  const written = (cell: Cell): string | number => {
    if (typeof cell === "string") return FORMULA.test(cell) ? `'${cell}` : cell;
    return typeof cell === "object" && cell !== null ? cell.figure : (cell ?? "");
  };
  return stringify(
    rows.map((row) => row.map(written)),
    { record_delimiter: "windows", quoted_match: /[\r\n;\t]/ },
  );
}
