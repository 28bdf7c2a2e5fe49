import { Refusal } from "../../platform/errors/refusal.ts";

const GTIN_LENGTHS = [8, 12, 13, 14];

/** A placeholder for API fields that require a GTIN, when the item has none. */
export const NO_GTIN = "00000000000000";

/** The GS1 check digit for `body`, which is the code without its last digit. */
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

/** Expands an eight-digit UPC-E to its GTIN. Undefined if the digits are not a valid UPC-E. */
export function expandUpcE(digits: string): string | undefined {
  if (!/^[01]\d{7}$/.test(digits)) return undefined;
  const [front, back] = splitAtOmittedZeros(digits);
  const body = `00${front}${back.padStart(11 - front.length, "0")}`;
  return checkDigit(body) === digits.at(-1) ? body + digits.at(-1) : undefined;
}

/** A UPC-E is a UPC-A with a run of zeros left out. Its seventh digit says where the zeros belong. */
function splitAtOmittedZeros(upcE: string): [front: string, back: string] {
  const seventh = upcE.charAt(6);
  if (seventh <= "2") return [upcE.slice(0, 3) + seventh, upcE.slice(3, 6)];
  const frontLength = Math.min(Number(seventh) + 1, 6);
  return [upcE.slice(0, frontLength), upcE.slice(frontLength, seventh <= "4" ? 6 : 7)];
}
