import { checkDigit, parseGtin } from "../../platform/barcodes/gtin.ts";
import { RowProblem } from "./row-problem.ts";

/** Reads a barcode as a spreadsheet may have left it. It mends only what can be mended with certainty. */
export function readBarcode(cell: string): { gtin: string; lostZeros: boolean } {
  if (cell === "") throw new RowProblem("BARCODE_MISSING", "The row has no barcode.");
  // '0123 and ="0123" keep a spreadsheet from seeing a number; 123.0 is what became of one that it saw.
  const text = cell.replace(/^'|^="(.*)"$/, "$1").replace(/[.,]0{1,2}$/, "");

  if (/^\d+([.,]\d+)?e[+-]?\d+$/i.test(text)) {
    throw new RowProblem(
      "BARCODE_SCIENTIFIC_NOTATION",
      `${cell} is what a spreadsheet made of a barcode, and its last digits are lost. Export the column as text.`,
    );
  }
  const lostZeros = /^\d{9,11}$/.test(text) && checkDigit(text.slice(0, -1)) === text.at(-1);
  return { gtin: parseGtin(lostZeros ? text.padStart(12, "0") : text), lostZeros };
}
