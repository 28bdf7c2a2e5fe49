import { checkDigit, expandUpcE, parseGtin } from "../../domain/barcodes/gtin.ts";
import type { Cell } from "./formats/format.ts";
import { RowProblem } from "./row-problem.ts";

/** What database tools write where there is no value. */
const NO_VALUE = /^(NULL|null|\\N|NaN|nan|NA|N\/A|n\/a|#N\/A|-)$/;

export const isBlank = (cell: Cell): boolean => cell === "" || NO_VALUE.test(String(cell));

/** A name on one line. The apostrophe that keeps a spreadsheet from running it as a formula is no part of it. */
export function readWords(cell: Cell): string {
  const text = String(cell)
    .replace(/^'(?='*\s*[=+\-@＝＋－＠])/, "")
    .replace(/\s+/g, " ");
  if (/\p{Cc}/u.test(text))
    throw new RowProblem("CONTROL_CHARACTER", `${JSON.stringify(text.slice(0, 80))} has a control character.`);
  return text;
}

/** '0123 and ="0123" keep a spreadsheet from seeing a number; 123.0 is what became of one that it saw. */
function digitsIn(cell: Cell, what: string, code: string): string {
  const text = readWords(cell)
    .normalize("NFKC")
    .replace(/^'(?=\d)|^="(.*)"$/, "$1")
    .replace(/^(\d+)[.,]0{1,2}$/, "$1");
  // A workbook that was made from such a file has the rounded number.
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
  // R writes a round number as 9e+05 when that is shorter, with nothing lost. What has been rounded has six digits, or an E.
  if (/^[1-9](\.\d{1,4})?e\+(0[5-9]|1[0-4])$/.test(String(cell))) return String(Number(cell));
  return isBlank(cell) ? null : digitsIn(cell, "an id", "ID_SCIENTIFIC_NOTATION");
}

/** Reads a barcode as a spreadsheet may have left it. It mends only what the check digit confirms. */
export function readBarcode(cell: Cell): { gtin: string; mended?: "zeros" | "UPC-E" } {
  if (isBlank(cell)) throw new RowProblem("BARCODE_MISSING", "The row has no barcode.");
  const text = digitsIn(cell, "a barcode", "BARCODE_SCIENTIFIC_NOTATION");
  const checks = checkDigit(text.slice(0, -1)) === text.at(-1);
  if (checks && /^\d{9,11}$/.test(text)) return { gtin: text.padStart(14, "0"), mended: "zeros" };
  // Hardly any UPC-E begins with 1, and one damaged EAN-8 in ten would pass for one.
  const upcE = checks || !text.startsWith("0") ? undefined : expandUpcE(text);
  return upcE ? { gtin: upcE, mended: "UPC-E" } : { gtin: parseGtin(text) };
}
