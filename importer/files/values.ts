// Reads names, ids and barcodes from cells, and undoes the changes that spreadsheets make to them.
import { checkDigit, expandUpcE, parseGtin } from "../../domain/barcodes/gtin.ts";
import type { Cell } from "./formats/format.ts";
import { RowProblem } from "./row-problem.ts";

/** What database tools write where there is no value. */
const NO_VALUE = /^(NULL|null|\\N|NaN|nan|NA|N\/A|n\/a|#N\/A|-)$/;

export const isBlank = (cell: Cell): boolean => cell === "" || NO_VALUE.test(String(cell));

/**
 * Reads text as a single line. Removes the leading apostrophe that stops a spreadsheet from running it as a formula.
 */
export function readText(cell: Cell): string {
  const text = String(cell)
    .replace(/^'(?='*\s*[=+\-@＝＋－＠])/, "")
    .replace(/\s+/g, " ");
  if (/\p{Cc}/u.test(text))
    throw new RowProblem("CONTROL_CHARACTER", `${JSON.stringify(text.slice(0, 80))} has a control character.`);
  return text;
}

/**
 * Reads a code that a spreadsheet may have changed. `'0123` and `="0123"` are ways to force text, and `123.0` is a code
 * that was treated as a number. Rejects a code whose last digits were lost by rounding.
 */
function digitsIn(cell: Cell, what: string, code: string): string {
  const text = readText(cell)
    .normalize("NFKC")
    .replace(/^'(?=\d)|^="(.*)"$/, "$1")
    .replace(/^(\d+)[.,]0{1,2}$/, "$1");
  // If a rounded code was saved in a workbook, the cell is a very long number or one that ends in many zeros.
  const isRounded = typeof cell === "number" && (/^\d{1,7}0{5,}$/.test(text) ? text.length >= 12 : text.length > 15);
  if (isRounded || /^\d([.,]\d+e[+-]?|e\+)\d+$/i.test(text)) {
    throw new RowProblem(
      code,
      `${cell} is what a spreadsheet made of ${what}, and its last digits are lost. Export the column as text.`,
    );
  }
  return text;
}

export function readId(cell: Cell): string | null {
  // The R language writes a round number as 9e+05 if that is shorter, and loses no digits. A number that was really
  // rounded has six significant digits or a capital E, so it does not match here.
  if (/^[1-9](\.\d{1,4})?e\+(0[5-9]|1[0-4])$/.test(String(cell))) return String(Number(cell));
  return isBlank(cell) ? null : digitsIn(cell, "an id", "ID_SCIENTIFIC_NOTATION");
}

/** Reads a barcode that a spreadsheet may have damaged. A fix is made only if the check digit confirms it. */
export function readBarcode(cell: Cell): { gtin: string; fixed?: "zeros" | "UPC-E" } {
  if (isBlank(cell)) throw new RowProblem("BARCODE_MISSING", "The row has no barcode.");
  const text = digitsIn(cell, "a barcode", "BARCODE_SCIENTIFIC_NOTATION");
  const hasValidCheckDigit = checkDigit(text.slice(0, -1)) === text.at(-1);
  if (hasValidCheckDigit && /^\d{9,11}$/.test(text)) return { gtin: text.padStart(14, "0"), fixed: "zeros" };
  // Try UPC-E only for a leading 0. Few real ones begin with 1, and a tenth of damaged EAN-8s would pass as UPC-E.
  const upcE = hasValidCheckDigit || !text.startsWith("0") ? undefined : expandUpcE(text);
  return upcE ? { gtin: upcE, fixed: "UPC-E" } : { gtin: parseGtin(text) };
}
