import { Refusal } from "../errors/refusal.ts";

const GTIN_LENGTHS = [8, 12, 13, 14];

/** The GS1 check digit for the digits that come before it. */
export function checkDigit(body: string): string {
  let sum = 0;
  for (let fromRight = 0; fromRight < body.length; fromRight++) {
    sum += Number(body[body.length - 1 - fromRight]) * (fromRight % 2 === 0 ? 3 : 1);
  }
  return String((10 - (sum % 10)) % 10);
}

/**
 * Reads a GTIN-8, 12, 13 or 14 as its 14 digits. The spaces and hyphens that labels print between groups are ignored.
 * `field` is the path to report in a refusal.
 */
export function parseGtin(barcode: string, ...field: (string | number)[]): string {
  const digits = barcode.replace(/[\s-]/g, "");
  if (!/^\d+$/.test(digits) || !GTIN_LENGTHS.includes(digits.length)) {
    throw new Refusal("BARCODE_MALFORMED", "A product's barcode is a number of 8, 12, 13 or 14 digits.", ...field);
  }
  if (checkDigit(digits.slice(0, -1)) !== digits.at(-1)) {
    const message = `The check digit of ${digits} does not agree with its other digits. Scan or type it again.`;
    throw new Refusal("BARCODE_CHECK_DIGIT", message, ...field);
  }
  return digits.padStart(14, "0");
}
