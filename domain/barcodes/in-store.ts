// Reads the labels that a store's own scales print. The retailer chooses what their digits mean, so the prefix of such
// a code does not identify a brand.
import { checkDigit } from "./gtin.ts";

/** The measure on a label, as a decimal such as `1.234`: kilograms, pieces, or a price in the store's currency. */
export interface Measure {
  kind: "weight" | "count" | "price";
  value: string;
}

const WEIGHTS = ["23IIIIIIW.WWW", "24IIIIIIWW.WW", "25IIIIIIWWW.W"];
const SWEDEN = ["20IIIIIIPP.PP", "21IIIIIIPPP.P", "22IIIIIIPPPP", ...WEIGHTS];
const withPrefixes = (prefixes: string, rest: string): string[] => prefixes.split(" ").map((prefix) => prefix + rest);

export const NATIONAL_LAYOUTS: Record<string, string[]> = {
  DE: [
    ...withPrefixes("22 23", "IIIIVPPP.PP"),
    ...withPrefixes("25 26", "IIIIVNNNNN"),
    ...withPrefixes("28 29", "IIIIVWW.WWW"),
  ],
  DK: [...withPrefixes("21 22 23 24", "IIIIVPPP.PP"), ...withPrefixes("26 27 28", "IIIIVWW.WWW")],
  EE: WEIGHTS,
  FI: WEIGHTS,
  GB: ["20IIIIIVPP.PP"],
  LT: WEIGHTS,
  LV: WEIGHTS,
  NO: SWEDEN,
  SE: SWEDEN,
  US: ["02IIIIIVPP.PP"],
};

const KINDS: Record<string, Measure["kind"]> = { W: "weight", N: "count", P: "price" };

/**
 * A layout describes the first twelve digits of an EAN-13. It has a prefix, `I` for each digit of the item number, an
 * optional `V` for a digit to skip, and then the measure: `W` for weight, `P` for price or `N` for count.
 */
function isLayout(text: string): boolean {
  return /^(02|2\d?)\d*I+V?(W+(\.W+)?|P+(\.P+)?|N+)$/.test(text) && text.replace(".", "").length === 12;
}

/** Replaces each country code with that country's layouts. Null if an entry is neither a country nor a layout. */
export function expandLayouts(entries: readonly string[]): string[] | null {
  const layouts = entries
    .map((text) => text.trim().toUpperCase())
    .flatMap((text) => (Object.hasOwn(NATIONAL_LAYOUTS, text) && NATIONAL_LAYOUTS[text]) || text);
  return layouts.every(isLayout) ? [...new Set(layouts)] : null;
}

export const isInStore = (gtin: string): boolean => /^0(02|2)/.test(gtin);

/**
 * Splits a label into its measure and the GTIN that the catalogue uses, which has zeros in place of the measure.
 * Undefined if no layout has the label's prefix.
 */
export function readLabel(gtin: string, layouts: readonly string[]): { gtin: string; measure: Measure } | undefined {
  const layout = layouts.find((candidate) => gtin.startsWith(`0${candidate.replace(/\D/g, "")}`));
  if (!layout) return undefined;
  // `gtin` has 14 digits, so each position in it is one more than in the layout.
  const item = gtin.slice(0, layout.lastIndexOf("I") + 2).padEnd(13, "0");
  const [whole = "", decimals = ""] = layout.replace(/^[\dIV]+/, "").split(".");
  const digits = gtin.slice(13 - whole.length - decimals.length, 13);
  return {
    gtin: item + checkDigit(item),
    measure: { kind: KINDS[whole.charAt(0)] ?? "count", value: withDecimals(digits, decimals.length) },
  };
}

export function withDecimals(digits: string, places: number): string {
  const padded = digits.replace(/^0+/, "").padStart(places + 1, "0");
  return places === 0 ? padded : `${padded.slice(0, -places)}.${padded.slice(-places)}`;
}
