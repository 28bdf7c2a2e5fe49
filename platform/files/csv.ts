import { stringify } from "csv-stringify/sync";

/** A number that is already formatted, such as an amount of money. Unlike text, it may begin with a minus sign. */
interface Figure {
  figure: string;
}

export type Cell = string | number | Figure | null | undefined;

/**
 * Text that a spreadsheet would run as a formula. Spreadsheets skip leading white space, and accept full-width signs.
 */
const FORMULA = /^(?:[\t\r]|'*\s*[=+\-@＝＋－＠])/;

/** Writes rows as CSV. Text that a spreadsheet would run as a formula is prefixed with an apostrophe. */
export function toCsv(rows: readonly (readonly Cell[])[]): string {
  const formatCell = (cell: Cell): string | number => {
    if (typeof cell === "string") return FORMULA.test(cell) ? `'${cell}` : cell;
    return typeof cell === "object" && cell !== null ? cell.figure : (cell ?? "");
  };
  return stringify(
    rows.map((row) => row.map(formatCell)),
    { record_delimiter: "windows", quoted_match: /[\r\n;\t]/ },
  );
}
