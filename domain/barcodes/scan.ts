// Parses scanned text. The phone, the till and `aislewise barcode` all use this parser.
import { Refusal } from "../../platform/errors/refusal.ts";
import { parseDigitalLink } from "./digital-link.ts";
import { type Element, malformed, parseBracketed, parseElementString, SEPARATOR } from "./element-string.ts";
import { checkDigit, expandUpcE, parseGtin } from "./gtin.ts";
import { type Measure, readLabel, withDecimals } from "./in-store.ts";

const MAX_CHARACTERS = 2000;

/** A product that the text may stand for. */
export interface Reading {
  gtin: string;
  measure?: Measure;
}

export interface Scan {
  /**
   * Usually one reading. There are two for eight digits that are valid as both EAN-8 and UPC-E. There are also two for
   * an in-store label, because its digits may instead be a product's complete code.
   */
  readings: [Reading, ...Reading[]];
  elements: Element[];
}

/** `layouts` describe in-store labels. `field` is the path to report in a refusal. */
export function readScan(scanned: string, layouts: readonly string[] = [], ...field: (string | number)[]): Scan {
  try {
    if (scanned.length > MAX_CHARACTERS) throw malformed(`A barcode has at most ${MAX_CHARACTERS} characters.`);
    const { gtins, elements } = decode(scanned.trim());
    const [gtin = elements.find(([ai]) => ai === "01")?.[1], other] = gtins;
    if (!gtin) throw malformed("This GS1 code names no product: it has no (01).");
    const label = readLabel(gtin, layouts);
    const second = other ? { gtin: other } : label?.gtin !== gtin && label;
    const measure = measureIn(gtin, elements);
    return { readings: [{ gtin, ...(measure && { measure }) }, ...(second ? [second] : [])], elements };
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.code, error.message, ...field) : error;
  }
}

/**
 * Returns the GTIN if the scan says nothing more, and otherwise the scanned text. Passing the result to `readScan`
 * gives the same readings as the original.
 */
export function canonicalScan(scanned: string, ...field: (string | number)[]): string {
  const [{ gtin, measure }, other] = readScan(scanned, [], ...field).readings;
  return measure || other ? scanned.trim() : gtin;
}

/**
 * Decodes a barcode's contents, even if they name no product. A scanner may put a symbology identifier, such as `]C1`,
 * before the data.
 */
export function decode(text: string): { gtins: string[]; elements: Element[] } {
  const [, symbology = "", data = text] = /^\]([A-Za-z]\w)(.*)$/s.exec(text) ?? [];
  // GS1-128, DataBar, DataMatrix, QR Code and DotCode all carry an element string.
  if (/^(C1|e0|d2|Q3|J1)$/.test(symbology))
    return {
      gtins: [],
      elements: data.startsWith("(") ? parseBracketed(data) : parseElementString(data.replaceAll("^", SEPARATOR)),
    };
  if (symbology.startsWith("E")) {
    const [digits = "", composite] = data.split("|]e0");
    return {
      gtins: [eanOrUpc(symbology, digits)],
      elements: composite === undefined ? [] : parseElementString(composite),
    };
  }
  if (/^https?:/i.test(data)) return { gtins: [], elements: parseDigitalLink(data) };
  if (data.startsWith("(")) return { gtins: [], elements: parseBracketed(data) };
  // Some scanners that act as a keyboard type ^ for the separator, and some omit the leading separator.
  const raw = data.replaceAll("^", SEPARATOR);
  if (raw.startsWith(SEPARATOR)) return { gtins: [], elements: parseElementString(raw.slice(1)) };
  if (/^01\d{14}/.test(raw)) return { gtins: [], elements: parseElementString(raw) };

  const digits = data.normalize("NFKC").replace(/[\s-]/g, "");
  const upcE = expandUpcE(digits);
  const isEan8 = checkDigit(digits.slice(0, -1)) === digits.at(-1);
  if (upcE && !isEan8) return { gtins: [upcE], elements: [] };
  const gtins = new Set([parseGtin(digits)]);
  if (upcE) gtins.add(upcE);
  return { gtins: [...gtins], elements: [] };
}

/** `]E4` is an EAN-8. `]E0` is an EAN-13, a UPC-A or a UPC-E. `]E3` is like `]E0`, followed by an add-on code. */
function eanOrUpc(symbology: string, digits: string): string {
  const lengths: Record<string, RegExp> = {
    E0: /^(\d{8}|\d{12,13})$/,
    E3: /^(\d{13})(?:\d{2}|\d{5})$/,
    E4: /^(\d{8})$/,
  };
  const code = lengths[symbology]?.exec(digits)?.[1];
  if (!code) throw malformed(`These are not the digits of a symbol of the kind ]${symbology}.`);
  if (symbology !== "E0" || code.length > 8) return parseGtin(code);
  const upcE = expandUpcE(code);
  if (upcE) return upcE;
  throw new Refusal("BARCODE_CHECK_DIGIT", `${code} is no UPC-E. Scan or type it again.`);
}

/** Only a GTIN that begins with 9 is sold by measure. For other GTINs, a weight only describes the pack. */
function measureIn(gtin: string, elements: readonly Element[]): Measure | undefined {
  if (!gtin.startsWith("9")) return undefined;
  for (const [stem, kind] of [
    ["392", "price"],
    ["310", "weight"],
    ["30", "count"],
  ] as const) {
    const [ai, data] = elements.find(([candidate]) => candidate.startsWith(stem)) ?? [];
    if (ai && data) return { kind, value: withDecimals(data, Number(ai.slice(stem.length))) };
  }
  return undefined;
}
