// Reads numbers and prices in the many ways that files write them, such as `1.234,50 €` or `(12.00)`.
import { decimalsOf, isCurrency, type Money, toMinorUnits } from "../../domain/money/money.ts";
import type { Cell } from "./formats/format.ts";
import { RowProblem } from "./row-problem.ts";

export type DecimalMark = "." | ",";

/** Currency signs that are unambiguous. A sign such as `$` or `¥` is accepted only if it fits a known currency. */
const CURRENCY_SIGNS = new Map(
  Object.entries({ "€": "EUR", "£": "GBP", "₹": "INR", US$: "USD", R$: "BRL", ZŁ: "PLN", "₩": "KRW" }),
);

const currencyNamed = (label: string): string => CURRENCY_SIGNS.get(label.toUpperCase()) ?? label.toUpperCase();

/** The decimal mark that a cell uses. Undefined if the cell has none, or could be read in two ways. */
export function decimalMarkIn(cell: Cell): DecimalMark | undefined {
  const number =
    typeof cell === "number"
      ? ""
      : cell
          .normalize("NFKC")
          .replace(/[^\d.,]/g, "")
          .replace(/\.$/, "");
  const marks = number.replace(/\d/g, "");
  const last = marks.at(-1) as DecimalMark | undefined;
  // A mark that occurs twice separates thousands, so the other mark is the decimal one.
  if (marks.length > 1 && last && marks.startsWith(last)) return last === "." ? "," : ".";
  // In 1.234, the point could be a decimal mark or a thousands separator.
  return /^[1-9]\d{0,2}[.,]\d{3}$/.test(number) ? undefined : last;
}

/** The currency that a header such as `Price (EUR)` names. */
export function currencyInHeader(header = ""): string | undefined {
  const currency = currencyNamed(/[([]\s*(.+?)\s*[)\]]$/.exec(header)?.[1] ?? "");
  return isCurrency(currency) ? currency : undefined;
}

export interface AmountFormat {
  mark: DecimalMark | undefined;
  /** The currency from the row's currency column, the header or --currency. A cell must not contradict it. */
  stated?: string;
  /** The currency to use if none is stated and the cell names none. */
  assumed?: string;
}

/** Returns a plain decimal such as `-1234.5`. `what` names the value in error messages. */
export function readNumber(cell: Cell, mark: DecimalMark | undefined, what: string): string {
  const { sign, written, labels } = partsOf(cell, what);
  if (labels.length > 0) throw malformed(what, cell, "is not a number");
  return sign + toPlainDecimal(written, typeof cell === "number" ? "." : mark, what, cell);
}

/** Unlike a price, an amount may be negative, and may have more decimals than its currency. */
export function readAmount(cell: Cell, format: AmountFormat): { decimal: string; currency: string } {
  const { sign, written, labels } = partsOf(cell, "price");
  const currency = currencyOf(labels, cell, format);
  // In a currency without decimals, a mark can only separate thousands. So assume the other decimal mark.
  const otherMark = written.includes(",") ? "." : ",";
  const forced = decimalsOf(currency) === 0 ? otherMark : undefined;
  return {
    decimal: sign + toPlainDecimal(written, typeof cell === "number" ? "." : (format.mark ?? forced), "price", cell),
    currency,
  };
}

export function readPrice(cell: Cell, format: AmountFormat): Money {
  const { decimal, currency } = readAmount(cell, format);
  if (decimal.startsWith("-")) throw malformed("price", cell, "is negative");
  const minor = toMinorUnits(decimal, currency);
  if (minor === null) throw malformed("price", cell, `is not an amount of ${currency}`);
  return { minor, currency };
}

/** For exports. Appends a zero if the decimal point could be mistaken for a thousands separator, as in 1.234. */
export function unambiguous(decimal: string): string {
  return decimal.includes(".") && !decimalMarkIn(decimal) ? `${decimal}0` : decimal;
}

function malformed(what: string, cell: Cell, why: string): RowProblem {
  return new RowProblem(
    what === "price" ? "PRICE_MALFORMED" : "NUMBER_MALFORMED",
    `The ${what} "${String(cell).slice(0, 60)}" ${why}.`,
  );
}

/**
 * Splits a cell into its sign, its digits and the labels around them, such as `€`. Brackets or a trailing minus mean a
 * negative number, as in accounting. `12,-` means twelve.
 */
function partsOf(cell: Cell, what: string): { sign: string; written: string; labels: string[] } {
  // Floating-point sums leave tiny errors such as 4.4e-16, and the R language writes round numbers like 1e+05.
  const isFloat = typeof cell === "number" || /^-?\d((\.\d+)?[eE]-\d\d|e\+0\d)$/.test(cell);
  const text = String(isFloat ? Number(Number(cell).toFixed(6)) : cell)
    .normalize("NFKC")
    .replace(/^'/, "")
    .replace(/(?<=\d)[.,][-–]+/, "");
  const unsigned = text.replace(/^\((.*)\)$|^(\D*?)[-−–]|[-−]$/, "$1$2").trim();
  const parts =
    text.length <= 60 &&
    /^\+?([^\d.,]*?(?:(?<=\p{L})\.)?)\s*([\d.,](?:[\d.,'’\s]*\d)?\.?)\s*([^\d.,]*\.?)$/u.exec(unsigned);
  if (!parts || !/\d/.test(unsigned)) throw malformed(what, cell, "is not a number");
  const [, before = "", written = "", behind = ""] = parts;
  return {
    sign: unsigned === text ? "" : "-",
    written: written.replace(/\.$/, ""),
    labels: [before, behind].map((label) => label.replace(/\.$/, "")).filter(Boolean),
  };
}

/** Removes thousands separators, and writes the decimal mark as a point. */
function toPlainDecimal(written: string, mark: DecimalMark | undefined, what: string, cell: Cell): string {
  if (!mark && /[.,]/.test(written)) {
    throw new RowProblem(
      what === "price" ? "PRICE_AMBIGUOUS" : "NUMBER_AMBIGUOUS",
      `The ${what} "${cell}" can be read in two ways. Settle it with --decimal point or --decimal comma.`,
    );
  }
  const [whole = "", fraction = "", ...more] = written.split(mark ?? ".");
  // Digits are grouped in threes, or in twos as in India.
  if (more.length > 0 || /\D/.test(fraction) || !/^(\d*|[1-9]\d{0,2}([.,'’\s]\d{2,3})*[.,'’\s]\d{3})$/.test(whole)) {
    throw malformed(what, cell, `is not written like the others, with "${mark ?? "."}" before the decimals`);
  }
  return (whole.replace(/\D/g, "") || "0") + (fraction && `.${fraction}`);
}

function currencyOf(labels: string[], cell: Cell, { stated, assumed }: AmountFormat): string {
  const currency = (stated && currencyNamed(stated)) ?? labels.map(currencyNamed).find(isCurrency) ?? assumed;
  if (!currency)
    throw new RowProblem("CURRENCY_UNKNOWN", `The price "${cell}" has no currency. Give it with --currency.`);
  if (!isCurrency(currency))
    throw new RowProblem("CURRENCY_UNKNOWN", `"${currency.slice(0, 20)}" is not an ISO 4217 currency code.`);
  if (labels.some((label) => currencyNamed(label) !== currency && label !== signOf(currency))) {
    throw new RowProblem(
      "CURRENCY_MISMATCH",
      `The price "${cell}" does not look like an amount of ${currency}. Give the right one with --currency.`,
    );
  }
  return currency;
}

const signCache = new Map<string, string | undefined>();

function signOf(currency: string): string | undefined {
  if (!signCache.has(currency)) {
    const parts = new Intl.NumberFormat("en", {
      style: "currency",
      currency,
      currencyDisplay: "narrowSymbol",
    }).formatToParts(1);
    signCache.set(currency, parts.find((part) => part.type === "currency")?.value);
  }
  return signCache.get(currency);
}
