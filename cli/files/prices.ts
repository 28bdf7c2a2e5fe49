import { isCurrency, type Money, toMinorUnits } from "../../platform/money/money.ts";
import { RowProblem } from "./row-problem.ts";

export type DecimalMark = "." | ",";

/** Signs that name one currency. `$` and `¥` are several, and must agree with the one given. */
const SIGNS: Record<string, string> = { "€": "EUR", "£": "GBP", "₹": "INR", US$: "USD" };

/** Which mark a column uses for decimals, going by the cells that can be read only one way. Null when none can. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | null {
  const votes = cells.map((cell) => evidenceIn(cell.replace(/[^\d.,]/g, "")));
  const [points, commas] = [".", ","].map((mark) => votes.filter((vote) => vote === mark).length) as [number, number];
  if (points + commas === 0) return null;
  return points >= commas ? "." : ",";
}

function evidenceIn(number: string): DecimalMark | null {
  const marks = number.replace(/\d/g, "");
  const last = marks.at(-1) as DecimalMark | undefined;
  if (!last) return null;
  if (marks.length > 1 && marks.startsWith(last)) return last === "." ? "," : ".";
  // 1.234 may be a thousand and more, or one and a bit.
  return /^[1-9]\d{0,2}[.,]\d{3}$/.test(number) ? null : last;
}

export interface PriceFormat {
  mark: DecimalMark | null;
  /** From the row's currency column or from --currency. A cell may not contradict it. */
  stated: string | undefined;
  /** For a cell that names none, when none is stated. */
  assumed: string | undefined;
}

export function readPrice(cell: string, format: PriceFormat): Money {
  const malformed = (why: string): RowProblem => new RowProblem("PRICE_MALFORMED", `The price "${cell}" ${why}.`);
  if (/^\D*[-−–(]|[-−]$/.test(cell)) throw malformed("is negative");
  const parts = /^'?([^\d.,]*?)\s*([\d.,](?:[\d.,'’\s]*\d)?\.?)\s*([^\d.,]*)$/u.exec(cell);
  if (!parts) throw malformed("is not a number");
  const [, before = "", written = "", behind = ""] = parts;
  const currency = currencyOf([before, behind].filter(Boolean), cell, format);

  if (format.mark === null && /[.,]/.test(written)) {
    const message = `The price "${cell}" can be read in two ways. Settle it with --decimal point or --decimal comma.`;
    throw new RowProblem("PRICE_AMBIGUOUS", message);
  }
  const [whole = "", fraction = "", ...more] = written.split(format.mark ?? ".");
  // Groups of three, or of two as in India.
  if (more.length > 0 || !/^(\d*|\d{1,3}([.,'’\s]\d{2,3})*[.,'’\s]\d{3})$/.test(whole)) {
    throw malformed(`is not written like the others, with "${format.mark ?? "."}" before the decimals`);
  }
  const minor = toMinorUnits(`${whole.replace(/\D/g, "")}.${fraction}`, currency);
  if (minor === null) throw malformed(`is not an amount of ${currency}`);
  return { minor, currency };
}

function currencyOf(labels: string[], cell: string, { stated, assumed }: PriceFormat): string {
  const named = labels.map((label) => SIGNS[label] ?? label.toUpperCase()).find(isCurrency);
  const currency = stated ?? named ?? assumed;
  if (!currency)
    throw new RowProblem("CURRENCY_UNKNOWN", `The price "${cell}" has no currency. Give it with --currency.`);
  if (!isCurrency(currency))
    throw new RowProblem("CURRENCY_UNKNOWN", `"${currency}" is not an ISO 4217 currency code.`);

  const stray = labels.find(
    (label) => (SIGNS[label] ?? label.toUpperCase()) !== currency && label.normalize("NFKC") !== signOf(currency),
  );
  if (stray)
    throw new RowProblem(
      "CURRENCY_MISMATCH",
      `The price "${cell}" does not look like an amount of ${currency}. Give the right one with --currency.`,
    );
  return currency;
}

const signs = new Map<string, string | undefined>();

function signOf(currency: string): string | undefined {
  if (!signs.has(currency)) {
    const parts = new Intl.NumberFormat("en", {
      style: "currency",
      currency,
      currencyDisplay: "narrowSymbol",
    }).formatToParts(1);
    signs.set(currency, parts.find((part) => part.type === "currency")?.value);
  }
  return signs.get(currency);
}
