import { decimalsOf, type Money, toDecimal } from "../../domain/money/money.ts";
import { wordingOf } from "../../domain/pricing/benefits/index.ts";
import type { BenefitFragment, Unit } from "../../generated/operations/web.ts";

export function formatMoney(money: Money, options?: Intl.NumberFormatOptions): string {
  const { currency } = money;
  const usual = { style: "currency", currency, minimumFractionDigits: decimalsOf(currency) } as const;
  return new Intl.NumberFormat(undefined, { ...usual, ...options }).format(Number(toDecimal(money)));
}

/** Formats an amount, and leaves out the decimals if they are zero: `$5`, but `$5.50`. */
export function formatMoneyShort(money: Money): string {
  return formatMoney(money, { trailingZeroDisplay: "stripIfInteger" });
}

/**
 * Splits a benefit's wording into a headline and a following word, which may be empty: `$100` and `off`, or `3 for 2`.
 */
export function benefitInParts(benefit: BenefitFragment): [headline: string, word: string] {
  return wordingOf(benefit, formatMoneyShort);
}

export function formatBenefit(benefit: BenefitFragment): string {
  return benefitInParts(benefit).join(" ").trim();
}

/** Formats a quantity as `2` for pieces, or with its unit, as `0.75 kg`. */
export function formatQuantity(decimal: string, unit: Unit): string {
  const number = Number(decimal).toLocaleString(undefined, { maximumFractionDigits: 6, useGrouping: false });
  return unit === "EACH" ? number : `${number} ${unit.toLowerCase()}`;
}

export function formatDate(time: string, timeZone?: string): string {
  return new Date(time).toLocaleDateString(undefined, { dateStyle: "medium", timeZone });
}

export function formatTime(time: string, timeZone?: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short", timeZone });
}

/** Describes a period of validity. Empty if the period has begun and has no end. */
export function formatPeriod({ startsAt, endsAt }: { startsAt?: string | null; endsAt?: string | null }): string {
  const from = startsAt && Date.parse(startsAt) > Date.now() ? `From ${formatTime(startsAt)}.` : "";
  return endsAt ? `${from} Until ${formatTime(endsAt)}.`.trim() : from;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rounds to whole minutes, with a minimum of one. */
export function formatMinutes(milliseconds: number): string {
  return plural(Math.max(1, Math.round(milliseconds / 60_000)), "minute");
}

/** A GTIN as it is printed on a label, without the zeros that pad it to 14 digits. */
export function printedCode(gtin: string): string {
  return gtin.replace(/^(000000|00|0)/, "");
}

/** Puts spaces into a code, so that it is easier to read aloud or type. */
export function inGroupsOfFour(code: string): string {
  return code.replace(/.{4}(?=.)/g, "$& ");
}

/** Turns `TIMED_OUT` into `Timed out`. */
export function formatEnum(constant: string): string {
  return constant[0] + constant.slice(1).toLowerCase().replaceAll("_", " ");
}

export function formatPercent(part: number, whole: number): string {
  return whole > 0 ? `${Math.round((100 * part) / whole)}%` : "–";
}

export function formatSeconds(seconds: number): string {
  if (seconds < 90) return `${Number(seconds.toFixed(seconds < 10 ? 1 : 0))} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}
