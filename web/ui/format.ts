import { decimalsOf, type Money, toDecimal } from "../../domain/money/money.ts";
import { wordingOf } from "../../domain/pricing/benefits/index.ts";
import type { BenefitFragment, Unit } from "../../generated/operations/web.ts";

export function formatMoney(money: Money, options?: Intl.NumberFormatOptions): string {
  const { currency } = money;
  const usual = { style: "currency", currency, minimumFractionDigits: decimalsOf(currency) } as const;
  return new Intl.NumberFormat(undefined, { ...usual, ...options }).format(Number(toDecimal(money)));
}

/** An amount without decimals that are zero. */
export function formatMoneyShort(money: Money): string {
  return formatMoney(money, { trailingZeroDisplay: "stripIfInteger" });
}

/** A benefit as a headline and a word to go with it: `$100` `off`, or `3 for 2`. */
export function benefitInParts(benefit: BenefitFragment): [headline: string, word: string] {
  return wordingOf(benefit, formatMoneyShort);
}

export function formatBenefit(benefit: BenefitFragment): string {
  return benefitInParts(benefit).join(" ").trim();
}

/** `2`, or `0.75 kg`. */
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

/** When something holds, as a sentence. Empty if it has begun and has no end. */
export function formatPeriod({ startsAt, endsAt }: { startsAt?: string | null; endsAt?: string | null }): string {
  const from = startsAt && Date.parse(startsAt) > Date.now() ? `From ${formatTime(startsAt)}.` : "";
  return endsAt ? `${from} Until ${formatTime(endsAt)}.`.trim() : from;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Whole minutes, and at least one. */
export function formatMinutes(milliseconds: number): string {
  return plural(Math.max(1, Math.round(milliseconds / 60_000)), "minute");
}

/** A GTIN as its label prints it. */
export function printedCode(gtin: string): string {
  return gtin.replace(/^(000000|00|0)/, "");
}

/** A code in groups of four, to read aloud or type. */
export function inGroupsOfFour(code: string): string {
  return code.replace(/.{4}(?=.)/g, "$& ");
}

/** `TIMED_OUT` as `Timed out`. */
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
