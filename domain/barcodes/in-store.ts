// The labels of a store's own scales. What their digits mean is the chain's choice, so their prefix says nothing of a brand.
import { checkDigit } from "./gtin.ts";

/** A decimal as the label has it, such as `1.234`: kilograms, pieces, or a price in the store's currency. */
export interface Measure {
  kind: "weight" | "count" | "price";
  value: string;
}

const WEIGHTS = ["23IIIIIIW.WWW", "24IIIIIIWW.WW", "25IIIIIIWWW.W"];
const SWEDEN = ["20IIIIIIPP.PP", "21IIIIIIPPP.P", "22IIIIIIPPPP", ...WEIGHTS];
const under = (prefixes: string, rest: string): string[] => prefixes.split(" ").map((prefix) => prefix + rest);

export const NATIONAL_LAYOUTS: Record<string, string[]> = {
  DE: [...under("22 23", "IIIIVPPP.PP"), ...under("25 26", "IIIIVNNNNN"), ...under("28 29", "IIIIVWW.WWW")],
  DK: [...under("21 22 23 24", "IIIIVPPP.PP"), ...under("26 27 28", "IIIIVWW.WWW")],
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

/** The first twelve digits of an EAN-13: a prefix, `I` for the item, `V` for a digit to pass over, and the measure. */
export function isLayout(text: string): boolean {
  return /^(02|2\d?)\d*I+V?(W+(\.W+)?|P+(\.P+)?|N+)$/.test(text) && text.replace(".", "").length === 12;
}

/** The country codes among these are replaced by their layouts. Null when one is neither. */
export function expandLayouts(given: readonly string[]): string[] | null {
  const layouts = given
    .map((text) => text.trim().toUpperCase())
    .flatMap((text) => (Object.hasOwn(NATIONAL_LAYOUTS, text) && NATIONAL_LAYOUTS[text]) || text);
  return layouts.every(isLayout) ? [...new Set(layouts)] : null;
}

export const isInStore = (gtin: string): boolean => /^0(02|2)/.test(gtin);

/** The catalogue has such a product under its code with the measure as zeros. */
export function readLabel(gtin: string, layouts: readonly string[]): { gtin: string; measure: Measure } | undefined {
  const layout = layouts.find((candidate) => gtin.startsWith(`0${candidate.replace(/\D/g, "")}`));
  if (!layout) return undefined;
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
